//! Keeps what was worked out from some numbers, for when exactly the same ones come again.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

/// With more values than this, it starts afresh.
const ROOM: usize = 512;

pub struct Memo<Value>(RefCell<HashMap<Vec<u64>, Rc<Value>>>);

impl<Value> Default for Memo<Value> {
    fn default() -> Self {
        Self(RefCell::default())
    }
}

impl<Value> Memo<Value> {
    pub fn get(&self, key: &[&[f64]], make: impl FnOnce() -> Value) -> Rc<Value> {
        let key: Vec<u64> = key.concat().into_iter().map(f64::to_bits).collect();
        let mut known = self.0.borrow_mut();
        if known.len() > ROOM {
            known.clear();
        }
        known.entry(key).or_insert_with(|| Rc::new(make())).clone()
    }
}
