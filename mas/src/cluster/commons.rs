//! The commons of several nodes. Each thing in them lies on one node, and moves to whichever needs it.

use conatus_kr_prolog::Symbol;
use conatus_source::{Diagnostic, FileId};

use super::frame::Frame;
use super::{Broken, Cluster, Deed, Node, malformed};
use crate::{Extensions, Shared};

/// Acts for a language that keeps things in the commons, also on a node that has none of its agents.
pub trait Courier: Send {
    /// Takes out what has this name, with all that must move with it.
    fn pack(&self, commons: &mut Extensions, name: Symbol) -> Option<Vec<u8>>;

    /// Does what an agent on another node has announced with [`Shared::announce`].
    fn follow(&self, commons: &mut Extensions, from: Node, notice: &[u8]) -> Result<(), Diagnostic>;
}

impl Shared {
    /// Tells the couriers of the other nodes something, if there are any.
    #[inline]
    pub fn announce(&mut self, notice: impl FnOnce() -> Vec<u8>) {
        self.note(|| Deed::Notice(notice()));
    }

    /// Any one name in the commons of another node.
    #[inline]
    pub fn any_elsewhere(&self) -> Option<Symbol> {
        self.cluster.as_ref().filter(|it| it.fault.is_none())?.elsewhere.last().map(|(name, _)| *name)
    }

    /// Brings here what has this name, if it is in the commons of another node.
    ///
    /// `unpack` puts it in the commons and gives all its names, or `None` if the parcel is malformed.
    pub fn fetch(&mut self, name: Symbol, unpack: impl FnOnce(&mut Extensions, &[u8]) -> Option<Vec<Symbol>>) {
        let Some(cluster) = &mut self.cluster else { return };
        let Some(&node) = cluster.elsewhere.get(&name) else { return };
        let names = match cluster.send([(node, Frame::Fetch(name))]).and_then(|()| cluster.receive(node)) {
            Ok(Frame::Parcel(parcel)) => unpack(&mut self.commons, &parcel),
            _ => None,
        };
        let came_from_there = |name: &Symbol| cluster.elsewhere.swap_remove(name) == Some(node);
        match names.filter(|names| names.contains(&name) && names.iter().all(came_from_there)) {
            Some(names) => self.note(|| Deed::Take(names)),
            None => _ = cluster.reject(node, "a module instance that cannot be read"),
        }
    }

    pub(super) fn serve_fetch(&mut self, name: Symbol) -> Option<Frame> {
        self.cluster.as_ref()?.membership.courier.as_ref()?.pack(&mut self.commons, name).map(Frame::Parcel)
    }

    pub(super) fn follow(&mut self, from: Node, notice: &[u8]) -> Result<(), Broken> {
        let Some(cluster) = &mut self.cluster else { return Ok(()) };
        let outcome = match &cluster.membership.courier {
            Some(courier) => courier.follow(&mut self.commons, from, notice),
            None => Err(malformed(from, "a notice about modules, of which the system has none")),
        };
        outcome.map_err(|fault| cluster.fail(fault))
    }
}

impl Cluster {
    pub(super) fn locate(&mut self, name: Symbol, node: Option<Node>) {
        match node {
            Some(node) => self.elsewhere.insert(name, node),
            None => self.elsewhere.swap_remove(&name),
        };
    }

    /// Plans and instances travel with their places, so every node gets each file that is read during the run.
    pub(super) fn new_files(&mut self) -> Vec<Deed> {
        let (mut deeds, mut programs) = (Vec::new(), Vec::new());
        self.membership.sources.with(|sources| {
            for id in sources.ids().skip(std::mem::replace(&mut self.files, sources.ids().len())) {
                let file = (id.0 as usize, sources.path(id).to_string_lossy().into(), sources.text(id).into());
                deeds.push(Deed::File(Box::new(file)));
                programs.extend((self.membership.program_name)(sources.path(id)).map(|name| (id, name)));
            }
        });
        for (id, name) in programs {
            _ = self.compare_program(self.membership.seat.node, id, &name);
            deeds.push(Deed::Program(id.0, name.into()));
        }
        deeds
    }

    /// No one process could have read two texts of a program.
    pub(super) fn compare_program(&mut self, reader: Node, file: FileId, name: &str) -> Result<(), Broken> {
        if file.0 as usize >= self.files {
            return Err(self.reject(reader, "a program that has not been read"));
        }
        let (first, known) = *self.programs.entry(name.into()).or_insert((reader, file));
        if first == reader || self.membership.sources.with(|sources| sources.text(known) == sources.text(file)) {
            return Ok(());
        }
        let message = format!("{first} and {reader} differ in the file `{name}`, which is read during the run");
        Err(self.fail(Diagnostic::error("nodes-differ", message)))
    }

    /// A courier may have read it already.
    pub(super) fn learn_file(&mut self, (number, path, text): (usize, String, String)) {
        self.membership.sources.with(|sources| {
            if number == sources.ids().len() {
                sources.add(path, text);
            }
            self.files = sources.ids().len();
        });
    }
}
