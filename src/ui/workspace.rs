//! The state of the whole page, and what changes it.

use super::document::{Document, Preview};
use super::manual::Start;
use super::page::{Config, Page, from_js};
use super::setting::{Part, Setting};
use super::shared::{Same, Shared};
use super::status::Z3;
use super::verifier::Verifier;
use crate::api::to_js;
use crate::syntax::is_exercise;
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
    /// What the editor shows. While an exercise is being set, that is one of its parts.
    pub document: Document,
    pub setting: Option<Setting>,
    /// How often answers have been dropped or picked for grading.
    pub deliveries: u32,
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
        let whole = config.document.clone().unwrap_or_else(|| Document::of(super::gallery::first()));
        let setting = Setting::of(&whole);
        let document = setting.as_ref().map_or(whole, Setting::shown);
        Self {
            loaded: Same::new(document.text.clone()),
            preview: read(&document, setting.as_ref()),
            document,
            setting,
            deliveries: 0,
            notice: config.notice.clone().map(|text| Notice { text, ..Notice::default() }),
            storage_problem: None,
            z3: Z3::default(),
            picture: "",
            tool: "",
            simulate_from: None,
            timer: None,
        }
    }

    /// All that a draft holds.
    pub fn whole(&self) -> Document {
        self.setting.as_ref().map_or_else(|| self.document.clone(), Setting::whole)
    }

    pub fn part(&self) -> Option<Part> {
        self.setting.as_ref().map(|setting| setting.part)
    }

    /// Puts a text into the editor from outside, and reads it.
    fn show(&mut self, document: Document) {
        self.loaded = Same::new(document.text.clone());
        self.preview = read(&document, self.setting.as_ref());
        (self.document, self.simulate_from) = (document, None);
    }

    fn offer_undo(&mut self) {
        self.notice =
            Some(Notice { text: "The editor's text was replaced.".into(), detail: None, undo: Some(self.whole()) });
    }
}

fn read(document: &Document, setting: Option<&Setting>) -> Same<Preview> {
    let is_task = setting.is_some_and(|setting| setting.part == Part::Task);
    Same::new(if is_task { Preview::of_task(document) } else { Preview::new(document) })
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
                (state.preview, state.simulate_from) = (read(&state.document, state.setting.as_ref()), None);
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
        if self.state.read().part() == Some(Part::Task) {
            return;
        }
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

    /// Ends what was about the last text, and reads and verifies the new one after a pause.
    fn start_over(&self) {
        self.verifier.cancel();
        self.verifier.run.update(|run| run.was_cancelled = false);
        self.after(READ_AFTER_MS, |this| {
            this.latest();
            this.after(VERIFY_AFTER_MS, Self::verify_if_small);
        });
    }

    /// Changes the document, and saves it as a draft.
    fn change(&self, is_new: bool, change: &dyn Fn(&mut Document)) {
        self.state.update(|state| {
            change(&mut state.document);
            state.setting.iter_mut().for_each(|setting| setting.take(&state.document));
        });
        self.page.save_draft(to_js(&self.state.read().whole()), is_new);
        self.start_over();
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

    /// Replaces everything, and offers to undo that.
    pub fn load(&self, whole: &Document) {
        self.state.update(|state| {
            state.offer_undo();
            state.setting = Setting::of(whole);
            state.show(state.setting.as_ref().map_or_else(|| whole.clone(), Setting::shown));
        });
        self.change(true, &|_| {});
    }

    /// Replaces the protocol, and keeps its exercise.
    pub fn put(&self, document: &Document) {
        if self.state.read().part().is_some_and(|part| !part.is_protocol()) {
            return self.load(document);
        }
        self.state.update(|state| {
            state.offer_undo();
            state.show(Document { exercise: state.document.exercise.clone(), solution: None, ..document.clone() });
        });
        self.change(true, &|_| {});
    }

    /// Takes the text of a file.
    pub fn open(&self, text: &str) {
        if self.config.is_workbench && is_exercise(text) {
            self.load(&Setting::starting(text));
        } else {
            self.put(&Document::of(text));
        }
    }

    /// Shows what another tab has typed.
    fn follow(&self, document: &Document) {
        self.state
            .update(|state| state.show(Document { exercise: state.document.exercise.clone(), ..document.clone() }));
    }

    /// Changes what is shown of the exercise that is being set.
    pub fn turn(&self, change: impl FnOnce(&mut Setting)) {
        self.state.update(|state| {
            let Some(setting) = &mut state.setting else { return };
            change(setting);
            let shown = setting.shown();
            state.show(shown);
        });
        // The last verdict was about another text, and not about an earlier version of this one.
        self.verifier.proof.clear();
        self.start_over();
    }

    /// Goes to a part of the exercise that is open, if one is.
    pub fn edit_exercise(&self, part: Part) {
        let whole = self.state.read().whole();
        if whole.exercise.is_none() {
            let advice = "To grade answers, first open their exercise: its file, its link, or its draft.";
            return self.notify(advice.into(), None);
        }
        if whole.solution.is_none() {
            self.load(&Document { solution: Some(String::new()), ..whole });
        }
        self.state.update(|state| state.notice = None);
        self.turn(|setting| setting.part = part);
    }

    pub fn notify(&self, text: String, detail: Option<String>) {
        self.state.update(|state| state.notice = Some(Notice { text, detail, undo: None }));
    }

    /// Handles an event of the page.
    pub fn receive(&self, kind: &str, value: JsValue) {
        match kind {
            "load" => from_js(value).iter().for_each(|document| self.load(document)),
            "put" => from_js(value).iter().for_each(|document| self.put(document)),
            "open" => value.as_string().iter().for_each(|text| self.open(text)),
            "follow" => from_js(value).iter().for_each(|document| self.follow(document)),
            "grade" => {
                self.edit_exercise(Part::Grade);
                self.turn(|setting| setting.answer = None);
                self.state.update(|state| state.deliveries += u32::from(state.setting.is_some()));
            }
            "notice" => from_js(value).into_iter().for_each(|(text, detail)| self.notify(text, detail)),
            "storage" => self.state.update(|state| state.storage_problem = value.as_string()),
            "z3" => self.state.update(|state| state.z3 = from_js(value).unwrap_or_default()),
            _ => self.verify(),
        }
    }
}
