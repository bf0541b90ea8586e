//! Answers from other bases, on demand.

use std::sync::LazyLock;

use super::call::{Alternative, Purpose};
use super::clause::{Clause, Instruction};
use super::heap::Cell;
use super::{Frame, Machine};
use crate::{Functor, Key, Result, SmallMap, Source};

/// Runs after each solution of an exporter. Its slots hold the goal and the call's place among the importing ones.
static ADMIT: LazyLock<Clause> = LazyLock::new(|| Clause::internal([Instruction::Admit, Instruction::Proceed], 2));

impl<'a> Machine<'a> {
    /// Leaves a choice point for the imported answers to a call, and says whether the predicate is imported at all.
    #[inline]
    pub(super) fn offer_imports(&mut self, predicate: Functor) -> bool {
        let Some(exporters) = self.knowledge.exporters(predicate) else { return false };
        self.context.note_read(exporters.list, predicate, Key::ANY);
        if exporters.sources.iter().any(|&source| source != self.asker) {
            let answers = self.imported.len();
            self.push_call_choice(Alternative::Import { predicate, exporters: exporters.sources, answers });
        }
        true
    }

    /// Puts the call to the next exporter.
    pub(super) fn import(&mut self, predicate: Functor, exporters: &'a [Source], answers: usize) -> bool {
        let Some(position) = exporters.iter().position(|&source| source != self.asker) else { return false };
        let (exporter, further) = (exporters[position], &exporters[position + 1..]);
        self.imported.resize_with(answers + 1, SmallMap::default);
        if further.iter().any(|&source| source != self.asker) {
            self.push_call_choice(Alternative::Import { predicate, exporters: further, answers });
        }
        self.source = exporter;
        let Some((table, key)) = self.look_up(predicate) else { return false };
        let goal = self.heap.build(predicate.name, &self.arguments);
        let base = self.push_frame(&ADMIT, 0);
        self.slots[base] = goal;
        self.slots[base + 1] = Cell::Integer(answers as i64);
        self.start_clauses(table, key, Purpose::Run, self.choices.len())
    }

    pub(super) fn admit(&mut self, frame: &Frame<'a>) -> Result<bool> {
        let base = frame.first_slot as usize;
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
        let answers = self.count_in(base + 1);
        Ok(self.imported[answers].insert_new(answer, ()))
    }
}
