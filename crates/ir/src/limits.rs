//! Resource limits. They count work and not time, so that a run always stops at the same point.

use crate::{Code, Diagnostic, check_interrupt};

/// The sizes and amounts of work beyond which sealc gives up with an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The most bytes in one program, including its imports.
    pub file_size: u64,
    /// The most levels in one program. The order takes memory quadratic in their number.
    pub levels: u64,
    /// The most steps and new nodes for one job that could outgrow its input, such as a
    /// normalisation or a derivation. It also bounds the size of the job's result.
    pub work: u64,
    /// The most steps, gates and solver conflicts for one question of equivalence.
    pub search: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Limits { file_size: 256 << 20, levels: 16_384, work: 50_000_000, search: 20_000_000 }
    }
}

/// A limit that was reached, with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// See [`Limits::file_size`].
    FileSize(u64),
    /// See [`Limits::levels`].
    Levels(u64),
    /// See [`Limits::work`].
    Work(u64),
    /// See [`Limits::search`].
    Search(u64),
}

impl From<Limit> for Diagnostic {
    fn from(limit: Limit) -> Diagnostic {
        let (message, flag) = match limit {
            Limit::FileSize(most) => {
                (format!("the file is larger than the limit of {most} bytes"), "--max-file-size")
            }
            Limit::Levels(most) => (
                format!("the program declares more than the limit of {most} levels"),
                "--max-levels",
            ),
            Limit::Search(most) => {
                (format!("the search passed its limit of {most} steps"), "--max-search")
            }
            Limit::Work(most) => {
                (format!("reduction passed the work limit of {most} steps and nodes"), "--max-work")
            }
        };
        Diagnostic::error(Code::Limit, message).with_help(format!("raise the limit with `{flag}`"))
    }
}

impl From<Limit> for Box<Diagnostic> {
    fn from(limit: Limit) -> Self {
        Box::new(limit.into())
    }
}

/// The part of [`Limits::work`] that a job has not spent yet.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    limit: u64,
    left: u64,
}

/// Returns how much work has been taken from `budget`.
pub fn work_spent(budget: &Budget) -> u64 {
    budget.limit - budget.left
}

impl Budget {
    /// Creates a budget that holds the whole work limit.
    pub fn new(limits: &Limits) -> Budget {
        Budget { limit: limits.work, left: limits.work }
    }

    /// Takes `work` from the budget, and fails if not enough is left.
    #[inline]
    pub fn spend(&mut self, work: u64) -> Result<(), Limit> {
        check_interrupt();
        self.left = self.left.checked_sub(work).ok_or(Limit::Work(self.limit))?;
        Ok(())
    }

    /// Takes `work` from the budget without failing. If that empties the budget, the next
    /// [`Budget::spend`] of any work fails.
    #[inline]
    pub fn charge(&mut self, work: u64) {
        self.left = self.left.saturating_sub(work);
    }

    /// Gives back `work` that was spent on something that has been freed, such as stack.
    #[inline]
    pub fn refund(&mut self, work: u64) {
        self.left = self.limit.min(self.left.saturating_add(work));
    }
}
