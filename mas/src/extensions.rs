//! Room for each language's own data in places that know no language.

use std::any::Any;

/// At most one value of each type.
#[derive(Debug, Default)]
pub struct Extensions(Vec<Box<dyn Any + Send>>);

impl Extensions {
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.0.iter().find_map(|value| value.downcast_ref())
    }

    #[inline]
    pub fn get_or_default<T: Any + Send + Default>(&mut self) -> &mut T {
        let position = self.0.iter().position(|value| value.is::<T>()).unwrap_or_else(|| {
            self.0.push(Box::new(T::default()));
            self.0.len() - 1
        });
        self.0[position].downcast_mut().unwrap_or_else(|| unreachable!("the value has just been found by its type"))
    }
}
