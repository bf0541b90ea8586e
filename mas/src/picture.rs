//! How an environment draws itself, in terms that need no knowledge of it.

use serde::Serialize;

/// A grid of cells, with [0,0] at the top left.
#[derive(Clone, Debug, Serialize)]
pub struct Picture {
    pub width: i64,
    pub height: i64,
    /// Later ones cover earlier ones.
    pub figures: Vec<Figure>,
    pub tools: Vec<Tool>,
    pub caption: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct Figure {
    pub x: i64,
    pub y: i64,
    pub shape: Shape,
    /// A colour's name in CSS. Without one, the shape has its usual colour.
    pub colour: Option<&'static str>,
    /// What it is, or for an actor its name.
    pub name: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Shape {
    Block,
    Ring,
    Disc,
    Actor,
    /// Something small that an actor holds.
    Badge,
}

/// What a click on a cell can do.
#[derive(Clone, Debug, Serialize)]
pub struct Tool {
    pub name: &'static str,
    pub shape: Option<Shape>,
    /// An action for [`crate::Environment::intervene`], in which `X` and `Y` stand for the cell.
    pub action: &'static str,
}
