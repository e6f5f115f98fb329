//! Freeing what is no longer used, so that only live data can meet the memory limit.

use super::State;
use crate::error::{Attempt, Refusal};
use crate::integer::Word;
use crate::limits::Exceeded;

/// The live values that the state does not hold itself. With `None` they are not known, and
/// nothing can be freed.
pub(crate) type Roots<'a> = Option<&'a [Word]>;

impl State {
    /// Frees the large integers that nothing refers to.
    #[inline(never)]
    pub fn collect(&mut self, roots: &[Word], operands: &[Word]) {
        self.heap.expect_scans(&mut self.budget);
        self.pay_heap_debt();
        let items = &self.stack[..usize::try_from(self.sp).unwrap_or(0).min(self.stack.len())];
        let others = [items, &self.frames, &self.held, &self.incoming, roots, operands];
        let mut marking = self.arena.start_collection();
        let mut scanned = self.heap.for_each_large(&mut |word| marking.keep(word));
        for words in others {
            words.iter().filter(|word| !word.is_small()).for_each(|&word| marking.keep(word));
            scanned += words.len();
        }
        let work = marking.finish(scanned, &mut self.budget);
        self.fuel.spend(work);
    }

    /// Collects, and gives back all spare capacity too.
    #[cold]
    pub fn reclaim(&mut self, roots: &[Word], operands: &[Word]) {
        self.collect(roots, operands);
        self.arena.shrink(&mut self.budget);
        self.heap.trim(&mut self.budget);
        self.pay_heap_debt();
        self.stack.truncate(self.items().len());
        self.budget.shrink(&mut self.stack);
        self.budget.shrink(&mut self.returns);
        self.budget.shrink(&mut self.frames);
        self.budget.shrink(&mut self.tape);
        self.input.shrink(&mut self.budget);
    }

    /// Does work that needs memory, and tries once more if there is some to reclaim.
    #[inline(always)]
    pub fn with_room<T>(
        &mut self,
        roots: Roots,
        operands: &[Word],
        mut work: impl FnMut(&mut Self) -> Attempt<T>,
    ) -> Attempt<T> {
        let mut roots = roots;
        loop {
            match (work(self), roots.take()) {
                (Err(Refusal::Limit(Exceeded::Memory | Exceeded::SystemMemory)), Some(roots)) => {
                    self.reclaim(roots, operands)
                }
                (outcome, _) => return outcome,
            }
            // With less than this, the run would crawl from one collection to the next.
            self.budget.check(self.budget.limit() / 128)?;
        }
    }
}
