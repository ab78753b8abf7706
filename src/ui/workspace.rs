//! The state of the whole page, and what changes it.

use super::document::{Document, Preview};
use super::manual::Start;
use super::page::{Config, Page, from_js};
use super::shared::{Same, Shared};
use super::status::Z3;
use super::verifier::Verifier;
use crate::api::to_js;
use gloo::timers::callback::Timeout;
use std::rc::Rc;
use wasm_bindgen::JsValue;

const READ_AFTER_MS: u32 = 150;
const VERIFY_AFTER_MS: u32 = 600;
/// Up to so many rules, a protocol is verified without being asked.
const SMALL: usize = 300;

#[derive(Default)]
pub struct Notice {
    pub text: String,
    /// Text to copy.
    pub detail: Option<String>,
    /// What was there before a load.
    pub undo: Option<Document>,
}

pub struct State {
    pub document: Document,
    /// The text last put into the editor from outside.
    pub loaded: Same<String>,
    pub preview: Same<Preview>,
    pub notice: Option<Notice>,
    pub storage_problem: Option<String>,
    pub z3: Z3,
    pub picture: &'static str,
    pub tool: &'static str,
    pub simulate_from: Option<Same<Start>>,
    timer: Option<Timeout>,
}

impl State {
    pub fn new(config: &Config) -> Self {
        let document = config.document.clone().unwrap_or_else(|| Document::of(super::gallery::first()));
        Self {
            loaded: Same::new(document.text.clone()),
            preview: Same::new(Preview::new(&document, config.exercise.clone())),
            document,
            notice: config.notice.clone().map(|text| Notice { text, ..Notice::default() }),
            storage_problem: None,
            z3: Z3::default(),
            picture: "",
            tool: "",
            simulate_from: None,
            timer: None,
        }
    }
}

#[derive(Clone)]
pub struct Workspace {
    pub page: Page,
    pub config: Rc<Config>,
    pub state: Shared<State>,
    pub verifier: Verifier,
}

impl Workspace {
    /// Reads the text now, if it has changed since the last reading.
    pub fn latest(&self) -> Same<Preview> {
        if self.state.read().preview.document != self.state.read().document {
            self.state.update(|state| {
                (state.preview, state.simulate_from) =
                    (Same::new(Preview::new(&state.document, self.config.exercise.clone())), None);
            });
        }
        self.state.read().preview.clone()
    }

    pub fn after(&self, milliseconds: u32, action: fn(&Workspace)) {
        let this = self.clone();
        self.state.update(|state| state.timer = Some(Timeout::new(milliseconds, move || action(&this))));
    }

    pub fn stop_timer(&self) {
        self.state.update(|state| state.timer = None);
    }

    pub fn verify(&self) {
        self.stop_timer();
        self.verifier.verify(&self.latest(), true);
        self.state.update(|state| state.tool = "result");
    }

    pub fn verify_if_small(&self) {
        let preview = self.latest();
        if preview.protocol.as_ref().is_some_and(|protocol| protocol.rules.len() <= SMALL)
            && self.verifier.current(&preview).is_none()
            && !self.verifier.is_busy()
        {
            self.verifier.verify(&preview, false);
        }
    }

    /// Changes the document, saves it as a draft, and reads and verifies it after a pause.
    fn change(&self, is_new: bool, change: &dyn Fn(&mut Document)) {
        self.state.update(|state| change(&mut state.document));
        self.page.save_draft(to_js(&self.state.read().document), is_new);
        self.verifier.cancel();
        self.verifier.run.update(|run| run.was_cancelled = false);
        self.after(READ_AFTER_MS, |this| {
            this.latest();
            this.after(VERIFY_AFTER_MS, Self::verify_if_small);
        });
    }

    pub fn edit(&self, text: &str) {
        // Undoing a load now would throw away what has been typed since. The editor's own history still has it.
        self.state.update(|state| state.notice.take_if(|notice| notice.undo.is_some()));
        self.change(false, &|document| document.text = text.into());
    }

    pub fn set_param(&self, name: &str, value: Option<i64>) {
        self.change(false, &|document| {
            document.params.retain(|param| param.0 != name);
            document.params.extend(value.map(|value| (name.into(), value)));
        });
    }

    /// Replaces the document, and offers to undo that.
    pub fn load(&self, document: &Document) {
        self.state.update(|state| {
            state.notice = Some(Notice {
                text: "The editor's text was replaced.".into(),
                detail: None,
                undo: Some(state.document.clone()),
            });
            state.loaded = Same::new(document.text.clone());
        });
        self.change(true, &|current| current.clone_from(document));
        self.latest();
    }

    pub fn notify(&self, text: String, detail: Option<String>) {
        self.state.update(|state| state.notice = Some(Notice { text, detail, undo: None }));
    }

    /// Handles an event of the page.
    pub fn receive(&self, kind: &str, value: JsValue) {
        match kind {
            "load" => from_js(value).iter().for_each(|document| self.load(document)),
            "notice" => from_js(value).into_iter().for_each(|(text, detail)| self.notify(text, detail)),
            "storage" => self.state.update(|state| state.storage_problem = value.as_string()),
            "z3" => self.state.update(|state| state.z3 = from_js(value).unwrap_or_default()),
            _ => self.verify(),
        }
    }
}
