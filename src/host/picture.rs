//! How a host's environment looks.

use conatus_mas::{Figure, Picture};
use conatus_source::excerpt;

use super::{HostError, Scene};

/// How a figure is drawn by [`Scene::draw`].
///
/// ```
/// # use conatus::{Environment, HostError, Options, Scene, Shape, System, Term};
/// struct Corridor(u32);
///
/// impl Environment for Corridor {
///     fn act(&mut self, agent: &str, _: &Term, scene: &mut Scene) -> Result<Term, HostError> {
///         scene.draw(3, 1, [(2, 0, Shape::Ring, "exit"), (self.0 + 1, 0, Shape::Actor, agent)], "a corridor")?;
///         self.0 += 1;
///         Ok(Term::atom("true")?)
///     }
/// }
///
/// let files = [("m.mas", "a : a.asl @corridor"), ("a.asl", "!go. +!go <- step; .print(on); !go. -!go.")];
/// let mut system = System::from_texts("m.mas", files, &Options::new().environment("corridor", |_| Ok(Corridor(0))))?;
/// system.run();
/// assert_eq!(system.take_output(), "[a] on\n[a] on\n");
/// # Ok::<(), conatus::HostError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shape {
    /// It fills its cell, as a wall does.
    Block,
    /// An outline, as for a target.
    Ring,
    /// A thing that lies in its cell.
    Disc,
    /// An agent, shown with its name.
    Actor,
    /// Something small that an actor holds.
    Badge,
}

impl Scene {
    /// Sets the picture that the inspector and `--watch` show: a grid, with (0, 0) at the top left, and a caption.
    ///
    /// A figure is its column, row, shape and name, and covers earlier ones. It is an error if one lies outside the
    /// grid, or if that has no cells.
    pub fn draw<'a>(
        &mut self,
        width: u32,
        height: u32,
        figures: impl IntoIterator<Item = (u32, u32, Shape, &'a str)>,
        caption: &str,
    ) -> Result<(), HostError> {
        if width == 0 || height == 0 {
            return Err(format!("a picture of {width} by {height} has no cells").into());
        }
        let figure = |(x, y, shape, name): (u32, u32, Shape, &str)| {
            if x >= width || y >= height {
                return Err(format!("`{}` at ({x}, {y}) is outside a picture of {width} by {height}", excerpt(name)));
            }
            Ok(Figure { x: x.into(), y: y.into(), shape: shape.inner(), colour: None, name: name.into() })
        };
        let figures = figures.into_iter().map(figure).collect::<Result<_, _>>()?;
        let (width, height) = (width.into(), height.into());
        self.picture = Some(Picture { width, height, figures, tools: Vec::new(), caption: caption.into() });
        Ok(())
    }
}

impl Shape {
    fn inner(self) -> conatus_mas::Shape {
        match self {
            Shape::Block => conatus_mas::Shape::Block,
            Shape::Ring => conatus_mas::Shape::Ring,
            Shape::Disc => conatus_mas::Shape::Disc,
            Shape::Actor => conatus_mas::Shape::Actor,
            Shape::Badge => conatus_mas::Shape::Badge,
        }
    }
}

/// With at most `most` figures of any one shape.
pub(super) fn abridged(picture: &Picture, most: usize) -> Picture {
    let (mut picture, mut counts) = (picture.clone(), std::collections::HashMap::new());
    picture.figures.retain(|figure| {
        let count = counts.entry(figure.shape as u8).or_insert(0);
        *count += 1;
        *count <= most
    });
    picture
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Environment, Options, System, Term};

    struct Yard;

    impl Environment for Yard {
        fn act(&mut self, _: &str, _: &Term, _: &mut Scene) -> Result<Term, HostError> {
            Err("there is nothing to do".into())
        }

        fn attach(&mut self, agent: &str, scene: &mut Scene) -> Result<(), HostError> {
            let figures = [(0, 0, Shape::Block, "wall"), (1, 0, Shape::Block, "gate"), (1, 1, Shape::Actor, agent)];
            scene.draw(2, 2, figures, "a yard")?;
            assert!(scene.draw(0, 2, [], "no cells").is_err());
            Ok(())
        }
    }

    #[test]
    fn tools_get_the_latest_sound_picture_with_a_bound_on_each_shape() {
        let files = [("m.mas", "a : a.asl @yard"), ("a.asl", "ready.")];
        let system = System::from_texts("m.mas", files, &Options::new().environment("yard", |_| Ok(Yard))).unwrap();
        let picture = system.inner.environments().find_map(|(_, environment)| environment.picture(1)).unwrap();
        let figures: Vec<_> = picture.figures.iter().map(|figure| (figure.x, figure.y, &*figure.name)).collect();
        assert_eq!((figures, &*picture.caption), (vec![(0, 0, "wall"), (1, 1, "a")], "a yard"));
    }
}
