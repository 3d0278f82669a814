//! Bounds on a count: those that the counter narrows, and those that the user is shown.

use std::fmt;

use super::number::Count;

/// A lower and an upper bound, both of which hold at every moment.
#[derive(Clone)]
pub(crate) struct Bounds {
    pub at_least: Count,
    pub at_most: Count,
}

impl Bounds {
    pub(super) fn exactly(count: usize) -> Bounds {
        Bounds { at_least: Count::of(count), at_most: Count::of(count) }
    }

    /// Makes the bounds on the number of values that `bits` bits take.
    pub(super) fn of_bits(bits: usize) -> Bounds {
        Bounds { at_least: Count::of(0), at_most: Count::power_of_two(bits) }
    }

    pub(super) fn have_met(&self) -> bool {
        self.at_least >= self.at_most
    }

    pub(super) fn raise(&mut self, at_least: Count) {
        self.at_least = at_least.max(self.at_least.clone());
    }

    pub(super) fn lower(&mut self, at_most: Count) {
        self.at_most = at_most.min(self.at_most.clone());
    }

    /// Narrows these bounds by `other` bounds on the same count.
    pub(super) fn meet(&mut self, other: Bounds) {
        self.raise(other.at_least);
        self.lower(other.at_most);
    }

    /// Bounds the result of a monotone `operation` on two counts.
    pub(super) fn combine(&self, other: &Bounds, operation: fn(&Count, &Count) -> Count) -> Bounds {
        Bounds {
            at_least: operation(&self.at_least, &other.at_least),
            at_most: operation(&self.at_most, &other.at_most),
        }
    }
}

/// Bounds on the greatest number of results that an observer can tell apart, among inputs that look
/// alike to that observer. The logarithm of that number is the min-capacity of the definition.
///
/// It is displayed as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Measure {
    /// Some observer can tell apart this many results.
    pub at_least: Count,
    /// No observer can tell apart more results than this, if any such bound is known.
    pub at_most: Option<Count>,
}

impl Measure {
    pub(crate) fn at_least(count: usize) -> Measure {
        Measure { at_least: Count::of(count), at_most: None }
    }

    pub(crate) fn exactly(count: usize) -> Measure {
        Measure { at_least: Count::of(count), at_most: Some(Count::of(count)) }
    }

    /// Returns the number of results, if the bounds meet.
    pub fn exact(&self) -> Option<&Count> {
        self.at_most.as_ref().filter(|&at_most| *at_most == self.at_least)
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let low = &self.at_least;
        // Bounds are rounded outwards, so that they still hold.
        let bits = |count: &Count, round: fn(f64) -> f64| round(count.bits() * 1000.0) / 1000.0;
        let (results, bits) = match &self.at_most {
            Some(high) if high == low => (low.to_string(), bits(low, f64::round).to_string()),
            Some(high) => (
                format!("between {low} and {high}"),
                format!("between {} and {}", bits(low, f64::floor), bits(high, f64::ceil)),
            ),
            None => (format!("at least {low}"), format!("at least {}", bits(low, f64::floor))),
        };
        let plural = |amount: &str| if matches!(amount, "1" | "at least 1") { "" } else { "s" };
        let (s, t) = (plural(&results), plural(&bits));
        write!(f, "An observer can see {results} distinct result{s}, which is {bits} bit{t}.")
    }
}
