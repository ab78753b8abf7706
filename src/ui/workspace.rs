//! What changes the state of the whole page.

use super::course::grader::Deliveries;
use super::course::setting::{Part, Setting};
use super::document::{Document, Preview, is_blank};
use super::gallery;
use super::page::{Config, Page, from_js, is_name_of};
use super::shared::{Same, Shared};
use super::state::{Notice, State, is_example};
use super::verifier::{Run, Verifier};
use crate::api::to_js;
use crate::syntax::is_exercise;
use gloo::timers::callback::Timeout;
use std::rc::Rc;
use wasm_bindgen::JsValue;

const READ_AFTER_MS: u32 = 150;
const VERIFY_AFTER_MS: u32 = 600;
/// Up to so many rules, a protocol is verified without being asked.
const SMALL: usize = 300;

#[derive(Clone)]
pub struct Workspace {
    pub page: Page,
    pub config: Rc<Config>,
    pub state: Shared<State>,
    pub verifier: Verifier,
}

impl Workspace {
    /// Whether a panel is on offer. A lecturer has them all, and a student those of the exercise.
    pub fn shows(&self, panel: &str) -> bool {
        let state = self.state.read();
        let is_basic = ["editor", "result"].contains(&panel);
        match (&self.config.panels, &state.preview.tools) {
            (Some(panels), _) => panels.iter().any(|shown| is_name_of(shown, panel)),
            (None, Some(tools)) if state.setting.is_none() => is_basic || tools.contains(&panel),
            (None, _) => is_basic || panel == "flock" || self.config.is_workbench,
        }
    }

    /// Reads the text now, if it has changed since the last reading.
    pub fn latest(&self) -> Same<Preview> {
        if self.state.read().preview.document != self.state.read().document {
            self.state.update(State::read_again);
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

    /// Verifies, and turns to the result.
    pub fn verify(&self) {
        if self.has_protocol() {
            self.verify_in_place();
            self.state.update(|state| state.tool = "result");
        }
    }

    pub fn verify_in_place(&self) {
        if self.has_protocol() {
            self.stop_timer();
            self.verifier.verify(&self.latest(), true);
        }
    }

    fn has_protocol(&self) -> bool {
        self.state.read().part() != Some(Part::Task) && !is_blank(&self.state.read().document.text)
    }

    pub fn verify_if_small(&self) {
        let preview = self.latest();
        if preview.protocol.as_ref().is_some_and(|protocol| protocol.rules.len() <= SMALL)
            && !preview.is_skeleton()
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
        if is_blank(&self.state.read().document.text) {
            self.verifier.proof.clear();
            self.state.update(|state| state.last_sound = None);
        }
        self.after(READ_AFTER_MS, |this| {
            this.latest();
            this.after(VERIFY_AFTER_MS, Self::verify_if_small);
        });
    }

    /// Changes the document, and saves it as a draft unless it is an example.
    fn change(&self, is_new: bool, change: &dyn Fn(&mut Document)) {
        self.state.update(|state| {
            change(&mut state.document);
            state.setting.iter_mut().for_each(|setting| setting.take(&state.document));
            state.watched = None;
            state.step = 0;
        });
        let whole = to_js(&self.state.read().whole());
        if self.state.read().is_browsing {
            self.page.browse(whole)
        } else {
            self.page.save_draft(whole, is_new)
        }
        self.start_over();
    }

    pub fn edit(&self, text: &str) {
        self.state.update(|state| state.is_browsing = false);
        self.change(false, &|document| document.text = text.into());
    }

    /// Without an entry, the parameter has its default.
    pub fn set_param(&self, name: &str, entry: Option<(String, i64)>) {
        self.change(false, &|document| {
            document.params.retain(|param| crate::syntax::param_name(&param.0) != name);
            document.params.extend(entry.clone());
        });
    }

    /// Goes to one instance of the family.
    pub fn open_instance(&self, values: &[(String, i64)]) {
        self.verifier.run.update(|run| run.is_for_all_values = false);
        self.verifier.proof.clear();
        self.change(false, &|document| {
            document.params.retain(|param| values.iter().all(|value| value.0 != param.0));
            document.params.extend_from_slice(values);
        });
        self.verify();
    }

    /// Changes what is to be proved of the same text, and starts on that.
    pub fn reconsider(&self, change: impl FnOnce(&mut Run)) {
        self.verifier.run.update(change);
        self.verifier.proof.clear();
        self.verify();
    }

    /// Replaces everything, and offers to undo that.
    pub fn load(&self, whole: &Document) {
        self.page.rewind_findings();
        self.verifier.run.update(|run| (run.is_for_all_values, run.fixed) = (false, Vec::new()));
        self.state.update(|state| {
            state.offer_undo();
            state.is_browsing = self.config.is_workbench && is_example(whole);
            state.set_whole(whole);
            state.show(state.setting.as_ref().map_or_else(|| whole.alone(), Setting::shown));
        });
        self.change(true, &|_| {});
    }

    /// Shows the same sheet in another arrangement, and stays on the same part of its task.
    pub fn rearrange(&self, whole: &Document) {
        self.verifier.proof.clear();
        self.state.update(|state| {
            let part = state.part();
            state.set_whole(whole);
            state.setting.iter_mut().for_each(|setting| setting.part = part.unwrap_or(Part::Task));
            state.show(state.setting.as_ref().map_or_else(|| whole.alone(), Setting::shown));
        });
        self.change(false, &|_| {});
    }

    /// Changes the text of the task that is being set, as if it had been typed.
    pub fn rewrite_task(&self, task: String) {
        self.turn(|setting| setting.task = task);
        self.change(false, &|_| {});
    }

    /// Replaces the protocol, and keeps its exercise.
    pub fn put(&self, document: &Document) {
        if self.state.read().part().is_some_and(|part| !part.is_protocol()) {
            return self.load(document);
        }
        self.state.update(|state| {
            state.is_browsing = false;
            state.offer_undo();
            state.show(Document { exercise: state.document.exercise.clone(), solution: None, ..document.alone() });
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
            let to_be_set = |task| Document { solution: Some(String::new()), ..task };
            self.load(&Document::sheet(whole.tasks().into_iter().map(to_be_set).collect(), whole.before.len()));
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
            "load" => self.load(&from_js(value).unwrap_or_else(|| Document::of(gallery::first()))),
            "view" => from_js(value).iter().for_each(|view| self.state.update(|state| state.point_at(view))),
            "put" => from_js(value).iter().for_each(|document| self.put(document)),
            "open" => value.as_string().iter().for_each(|text| self.open(text)),
            "follow" => from_js(value).iter().for_each(|document| self.follow(document)),
            "grade" | "worksheet" => {
                self.edit_exercise(Part::Grade);
                self.turn(|setting| setting.answer = None);
                self.state.update(|state| {
                    let Deliveries { answers, worksheets } = &mut state.deliveries;
                    *(if kind == "grade" { answers } else { worksheets }) += u32::from(state.setting.is_some());
                });
            }
            "sheet" => {
                let exercises: Vec<String> = from_js(value).unwrap_or_default();
                self.load(&Document::sheet(exercises.iter().map(|task| Setting::starting(task)).collect(), 0));
            }
            "tasks" => from_js(value).iter().for_each(|exercises: &Vec<String>| self.add_tasks(exercises)),
            "notice" => from_js(value).into_iter().for_each(|(text, detail)| self.notify(text, detail)),
            "storage" => self.state.update(|state| state.storage_problem = value.as_string()),
            "z3" => self.state.update(|state| state.z3 = from_js(value).unwrap_or_default()),
            _ => self.verify(),
        }
    }
}
