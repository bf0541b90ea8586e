//! Room for each language's own data in places that know no language.

use std::any::Any;
use std::fmt::Debug;

/// At most one value of each type.
#[derive(Debug, Default)]
pub struct Extensions(Vec<Box<dyn Extension>>);

pub trait Extension: Any + Send + Debug {
    fn copy(&self) -> Box<dyn Extension>;
}

impl<T: Any + Send + Debug + Clone> Extension for T {
    fn copy(&self) -> Box<dyn Extension> {
        Box::new(self.clone())
    }
}

impl Extensions {
    pub fn get<T: Extension>(&self) -> Option<&T> {
        self.0.iter().find_map(|value| (&**value as &dyn Any).downcast_ref())
    }

    #[inline]
    pub fn get_or_default<T: Extension + Default>(&mut self) -> &mut T {
        let position = self.0.iter().position(|value| (&**value as &dyn Any).is::<T>()).unwrap_or_else(|| {
            self.0.push(Box::new(T::default()));
            self.0.len() - 1
        });
        let value = (&mut *self.0[position] as &mut dyn Any).downcast_mut();
        value.unwrap_or_else(|| unreachable!("the value has just been found by its type"))
    }
}

impl Clone for Extensions {
    fn clone(&self) -> Extensions {
        Extensions(self.0.iter().map(|value| (**value).copy()).collect())
    }
}
