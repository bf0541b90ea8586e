//! Pictures as the protocol and traces have them.

use conatus_mas::Shape as Inner;
use serde::{Deserialize, Serialize};

use crate::{HostError, Scene, Shape};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Picture {
    width: u32,
    height: u32,
    #[serde(default)]
    figures: Vec<Figure>,
    #[serde(default)]
    caption: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Figure {
    x: u32,
    y: u32,
    shape: ShapeName,
    #[serde(default)]
    name: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum ShapeName {
    Block,
    Ring,
    Disc,
    Actor,
    Badge,
}

impl Picture {
    /// A supplied environment has drawn it, so its numbers fit.
    pub(super) fn of(drawn: conatus_mas::Picture) -> Picture {
        let narrow = |number: i64| number.try_into().unwrap_or_default();
        let figure = |conatus_mas::Figure { x, y, shape, name, .. }| {
            let shape = match shape {
                Inner::Block => ShapeName::Block,
                Inner::Ring => ShapeName::Ring,
                Inner::Disc => ShapeName::Disc,
                Inner::Actor => ShapeName::Actor,
                Inner::Badge => ShapeName::Badge,
            };
            Figure { x: narrow(x), y: narrow(y), shape, name }
        };
        let figures = drawn.figures.into_iter().map(figure).collect();
        Picture { width: narrow(drawn.width), height: narrow(drawn.height), figures, caption: drawn.caption }
    }

    pub(super) fn draw(&self, scene: &mut Scene) -> Result<(), HostError> {
        let figures = self.figures.iter().map(|it| (it.x, it.y, it.shape.shapes().0, it.name.as_str()));
        scene.draw(self.width, self.height, figures, &self.caption)
    }

    /// With at most `most` figures of any one shape. `None` if it has no cells.
    pub(super) fn shown(&self, most: usize) -> Option<conatus_mas::Picture> {
        let mut counts = [0; 5];
        let figures = self.figures.iter().filter(|it| it.x < self.width && it.y < self.height).filter_map(|it| {
            counts[it.shape as usize] += 1;
            let (x, y, shape) = (it.x.into(), it.y.into(), it.shape.shapes().1);
            (counts[it.shape as usize] <= most).then(|| conatus_mas::Figure {
                x,
                y,
                shape,
                colour: None,
                name: it.name.clone(),
            })
        });
        let (width, height, caption) = (self.width.into(), self.height.into(), self.caption.clone());
        let picture = conatus_mas::Picture { width, height, figures: figures.collect(), tools: Vec::new(), caption };
        (width > 0 && height > 0).then_some(picture)
    }
}

impl ShapeName {
    fn shapes(self) -> (Shape, Inner) {
        match self {
            ShapeName::Block => (Shape::Block, Inner::Block),
            ShapeName::Ring => (Shape::Ring, Inner::Ring),
            ShapeName::Disc => (Shape::Disc, Inner::Disc),
            ShapeName::Actor => (Shape::Actor, Inner::Actor),
            ShapeName::Badge => (Shape::Badge, Inner::Badge),
        }
    }
}
