//! The page: Yew components and their state. The mathematics is elsewhere, and what takes time runs in workers.

mod actions;
mod app;
mod course;
mod document;
mod drafts;
mod editor;
mod evidence;
mod files;
mod flock;
mod gallery;
mod job;
mod page;
mod panels;
mod parameters;
mod pictures;
mod prose;
mod shared;
mod source;
mod state;
mod status;
mod toolbar;
mod tools;
mod verifier;
mod widgets;
mod workspace;

use wasm_bindgen::prelude::*;

/// A mounted workbench. Freeing it does not remove it: `destroy` does.
#[wasm_bindgen]
pub struct Mounted(yew::AppHandle<app::App>);

#[wasm_bindgen]
impl Mounted {
    pub fn destroy(self) {
        self.0.destroy();
    }
}

/// Renders the workbench into the element. `config` is a [`page::Config`].
#[wasm_bindgen]
pub fn mount(root: web_sys::Element, config: JsValue, page: page::Page) -> Result<Mounted, JsValue> {
    let props = app::Props { config: std::rc::Rc::new(serde_wasm_bindgen::from_value(config)?), page };
    Ok(Mounted(yew::Renderer::with_root_and_props(root, props).render()))
}
