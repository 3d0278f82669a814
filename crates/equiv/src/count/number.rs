//! Natural numbers of any size, since a result of `n` bits may have 2ⁿ values.

use std::cmp::Ordering;
use std::fmt;

/// A number of results, which may exceed every machine integer. It is displayed in decimal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count {
    /// The digits in base 2³², the lowest first. The last is not zero.
    digits: Vec<u32>,
}

impl Count {
    /// Returns the number, if it is less than 2¹²⁸.
    pub fn to_u128(&self) -> Option<u128> {
        let value = || self.digits.iter().rfold(0, |high, &digit| high << 32 | u128::from(digit));
        (self.digits.len() <= 4).then(value)
    }

    /// Returns the logarithm to base 2, which is the size in bits of a leak with this many results.
    pub fn bits(&self) -> f64 {
        let dropped = self.digits.len().saturating_sub(3);
        let top = self.digits[dropped..].iter().rfold(0, |high, &it| high << 32 | u128::from(it));
        (top as f64).log2() + 32.0 * dropped as f64
    }

    pub(crate) fn of(value: usize) -> Count {
        Count::of_u128(value as u128)
    }

    pub(crate) fn of_u128(value: u128) -> Count {
        Count::trimmed((0..4).map(|place| (value >> (32 * place)) as u32).collect())
    }

    pub(crate) fn power_of_two(exponent: usize) -> Count {
        let mut digits = vec![0; exponent / 32];
        digits.push(1 << (exponent % 32));
        Count { digits }
    }

    /// Returns the number of binary digits, which is the least `n` such that 2ⁿ is greater.
    pub(crate) fn width(&self) -> usize {
        32 * self.digits.len() - self.digits.last().map_or(0, |it| it.leading_zeros() as usize)
    }

    pub(crate) fn plus(&self, other: &Count) -> Count {
        let mut sum = self.digits.clone();
        sum.resize(self.digits.len().max(other.digits.len()) + 1, 0);
        add_multiple(&mut sum, other, 1);
        Count::trimmed(sum)
    }

    pub(crate) fn times(&self, other: &Count) -> Count {
        let mut product = vec![0; self.digits.len() + other.digits.len()];
        for (place, &digit) in other.digits.iter().enumerate() {
            add_multiple(&mut product[place..], self, digit);
        }
        Count::trimmed(product)
    }

    fn trimmed(mut digits: Vec<u32>) -> Count {
        while digits.pop_if(|digit| *digit == 0).is_some() {}
        Count { digits }
    }
}

/// Adds `factor` times `count` to the digits `sum`, which must have room for the result.
fn add_multiple(sum: &mut [u32], count: &Count, factor: u32) {
    let mut carry = 0;
    for (place, digit) in sum.iter_mut().enumerate() {
        let added = u64::from(count.digits.get(place).copied().unwrap_or(0)) * u64::from(factor);
        let total = u64::from(*digit) + added + carry;
        (*digit, carry) = (total as u32, total >> 32);
    }
}

impl Ord for Count {
    fn cmp(&self, other: &Count) -> Ordering {
        let by_digits = || self.digits.iter().rev().cmp(other.digits.iter().rev());
        self.digits.len().cmp(&other.digits.len()).then_with(by_digits)
    }
}

impl PartialOrd for Count {
    fn partial_cmp(&self, other: &Count) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const BILLION: u64 = 1_000_000_000;
        let (mut rest, mut groups) = (self.clone(), Vec::new());
        while !rest.digits.is_empty() {
            groups.push(rest.digits.iter_mut().rfold(0, |remainder, digit| {
                let dividend = remainder << 32 | u64::from(*digit);
                *digit = (dividend / BILLION) as u32;
                dividend % BILLION
            }));
            rest = Count::trimmed(rest.digits);
        }
        write!(f, "{}", groups.pop().unwrap_or(0))?;
        groups.iter().rev().try_for_each(|group| write!(f, "{group:09}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_agrees_with_that_of_the_machine() {
        let samples = [0, 1, 7, 999_999_999, 1_000_000_000, u32::MAX as usize, usize::MAX];
        for (a, b) in samples.into_iter().flat_map(|a| samples.map(|b| (a, b))) {
            let (x, y, [a, b]) = (Count::of(a), Count::of(b), [a as u128, b as u128]);
            assert_eq!((x.plus(&y).to_u128(), x.cmp(&y)), (Some(a + b), a.cmp(&b)));
            assert_eq!(x.times(&y).to_string(), (a * b).to_string());
            assert_eq!(x.times(&y).width() as u32, 128 - (a * b).leading_zeros());
        }
    }

    #[test]
    fn a_count_may_exceed_every_machine_integer() {
        let count = Count::power_of_two(128);
        assert_eq!(count.to_string(), "340282366920938463463374607431768211456");
        assert_eq!((count.to_u128(), count.bits()), (None, 128.0));
    }
}
