//! Answers from other bases, on demand.

use std::sync::LazyLock;

use super::call::{Alternative, Purpose};
use super::clause::{Clause, Instruction};
use super::heap::Cell;
use super::{Frame, Machine};
use crate::{Functor, Key, Result, SmallMap, Source};

/// Runs after each solution of an exporter. Its slots hold the goal, the call's place among the importing ones, and
/// whether any ground answer will do.
static ADMIT: LazyLock<Clause> = LazyLock::new(|| Clause::internal([Instruction::Admit, Instruction::Proceed], 3));

impl<'a> Machine<'a> {
    /// The other bases that may answer a call, if the predicate is imported at all.
    #[inline(always)]
    pub(super) fn exporters(&mut self, predicate: Functor) -> Option<&'a [Source]> {
        let exporters = self.shares.then(|| self.knowledge.exporters(predicate))??;
        self.context.note_read(exporters.list, predicate, Key::ANY);
        Some(if exporters.sources == [self.asker] { &[] } else { exporters.sources })
    }

    /// Puts the call to the next exporter. With `is_first`, nothing has answered it and the asker has no clauses.
    pub(super) fn import(
        &mut self,
        predicate: Functor,
        exporters: &'a [Source],
        answers: usize,
        is_first: bool,
    ) -> bool {
        let Some(position) = exporters.iter().position(|&source| source != self.asker) else { return false };
        let (exporter, further, barrier) = (exporters[position], &exporters[position + 1..], self.choices.len());
        let is_last = further.iter().all(|&source| source == self.asker);
        if !is_last {
            self.imported.resize_with(answers + 1, SmallMap::default);
            self.push_call_choice(Alternative::Import { predicate, exporters: further, answers });
        }
        self.source = exporter;
        let Some((table, key)) = self.look_up(predicate) else { return false };
        let is_free = is_first && !self.context.exhaustive && self.knowledge.admits_all(exporter, predicate);
        if !(is_free && is_last && table.is_plain()) {
            self.imported.resize_with(answers + 1, SmallMap::default);
            let goal = self.heap.build(predicate.name, &self.arguments);
            let base = self.push_frame(&ADMIT, barrier);
            self.slots[base..base + 3].copy_from_slice(&[
                goal,
                Cell::Integer(answers as i64),
                Cell::Integer(is_free.into()),
            ]);
        }
        if table.is_foreign {
            return self.call_foreign(predicate);
        }
        self.start_clauses(table, key, Purpose::Run, self.choices.len())
    }

    pub(super) fn admit(&mut self, frame: &Frame<'a>) -> Result<bool> {
        let base = frame.first_slot as usize;
        let (answers, is_free) = (self.count_in(base + 1), self.count_in(base + 2) == 1);
        // An answer that is both the first and the last repeats nothing, and need not be remembered.
        let is_only = self.choices.len() <= frame.barrier as usize && self.imported[answers].is_empty();
        if is_free && is_only && self.context.journal.is_empty() && self.heap.is_plainly_ground(self.slots[base]) {
            self.imported.truncate(answers);
            return Ok(true);
        }
        let answer = self.heap.snapshot(self.slots[base], &self.context.limits)?;
        if !answer.is_ground() || !self.knowledge.admits(frame.source, &answer) {
            return Ok(false);
        }
        let own = self.knowledge.base(self.asker);
        let changed = answer
            .functor()
            .and_then(|predicate| self.context.journal.table(self.asker, predicate, own.table(predicate)));
        if changed.map_or_else(|| own.holds(&answer), |table| table.holds(&answer, true)) {
            return Ok(false);
        }
        Ok(self.imported[answers].insert_new(answer, ()))
    }
}
