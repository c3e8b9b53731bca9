//! Values of the type `any`, counted against the memory of a run.

use std::{ops::Deref, rc::Rc};

use tl_program::any::Any;

use crate::{
    budget::{self, Meter},
    fault::Result,
};

/// A value of up to this size is not worth counting.
const SMALL_BYTES: usize = 256;

/// It counts as if it shared nothing with other values.
#[derive(Clone, Debug)]
pub struct HeldAny {
    value: Any,
    _claim: Option<Rc<Claim>>,
}

/// So many bytes, which are given back with the last copy of the value.
#[derive(Debug)]
struct Claim(usize);

impl HeldAny {
    pub fn new(value: Any, meter: &Meter) -> Result<Self> {
        let bytes = value.feel().size();
        if bytes <= SMALL_BYTES {
            return Ok(Self { value, _claim: None });
        }
        meter.require_room(bytes)?;
        budget::hold(bytes);
        Ok(Self { value, _claim: Some(Rc::new(Claim(bytes))) })
    }
}

impl Deref for HeldAny {
    type Target = Any;

    fn deref(&self) -> &Any {
        &self.value
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        budget::release(self.0);
    }
}
