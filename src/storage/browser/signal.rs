//! Turns the browser's callbacks into something to await.

use js_sys::{Function, Promise};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = setTimeout)]
    fn set_timeout(callback: &Function, milliseconds: u32);
}

/// A yes or a no that is given once. Later answers are ignored.
#[derive(Clone)]
pub struct Signal {
    pub promise: Promise,
    resolve: Function,
}

impl Signal {
    pub fn new() -> Self {
        let mut resolve = JsValue::UNDEFINED.unchecked_into();
        let promise = Promise::new(&mut |given, _| resolve = given);
        Self { promise, resolve }
    }

    /// Says whether `request` succeeded. The request holds the handlers, and must be kept until then.
    pub fn settling(request: &mut impl idb::Request<Event: 'static>) -> Self {
        let settled = Self::new();
        request.on_success(settled.handler(true));
        request.on_error(settled.handler(false));
        settled
    }

    pub fn give(&self, answer: bool) {
        drop(self.resolve.call1(&JsValue::UNDEFINED, &answer.into()));
    }

    /// An event handler that gives `answer`.
    pub fn handler<E>(&self, answer: bool) -> impl FnOnce(E) + use<E> {
        let signal = self.clone();
        move |_| signal.give(answer)
    }

    /// Gives no after this long.
    pub fn expire(&self, milliseconds: u32) {
        set_timeout(&self.resolve, milliseconds);
    }

    pub async fn answer(&self) -> bool {
        JsFuture::from(self.promise.clone()).await.is_ok_and(|answer| answer.is_truthy())
    }
}
