//! Component state that callbacks can read and change at any later time.

use std::cell::{Ref, RefCell};
use std::rc::Rc;
use yew::prelude::*;

/// Unlike `use_state`, a copy that a timer or a job holds always sees the current value.
pub struct Shared<T> {
    value: Rc<RefCell<T>>,
    redraw: UseForceUpdateHandle,
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self { value: self.value.clone(), redraw: self.redraw.clone() }
    }
}

#[hook]
pub fn use_shared<T: 'static, F: FnOnce() -> T>(initial: F) -> Shared<T> {
    Shared { value: use_mut_ref(initial), redraw: use_force_update() }
}

impl<T: 'static> Shared<T> {
    pub fn read(&self) -> Ref<'_, T> {
        self.value.borrow()
    }

    pub fn update<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        let result = change(&mut self.value.borrow_mut());
        self.redraw.force_update();
        result
    }

    /// An event handler that changes the state.
    pub fn on<E: 'static>(&self, change: impl Fn(&mut T, E) + 'static) -> Callback<E> {
        let this = self.clone();
        Callback::from(move |event| this.update(|value| change(value, event)))
    }
}

/// Compares by identity, so that a large value costs nothing as a property.
pub struct Same<T>(pub Rc<T>);

impl<T> Same<T> {
    pub fn new(value: T) -> Self {
        Self(Rc::new(value))
    }
}

impl<T> Clone for Same<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> std::ops::Deref for Same<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
