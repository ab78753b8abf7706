//! The state of the whole page.

use super::course::grader::Deliveries;
use super::course::setting::{Part, Setting};
use super::document::{Document, Preview};
use super::gallery;
use super::page::{Config, View, is_name_of};
use super::panels::{INFERENCE, PICTURES, Panel, TOOLS};
use super::shared::Same;
use super::status::Z3;
use super::tools::manual::Start;
use gloo::timers::callback::Timeout;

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
    /// The other tasks of the sheet.
    pub before: Vec<Document>,
    pub after: Vec<Document>,
    pub deliveries: Deliveries,
    /// The text last put into the editor from outside.
    pub loaded: Same<String>,
    pub preview: Same<Preview>,
    /// The last reading of this document that had no errors. Its title and pictures stay while a line is half typed.
    pub last_sound: Option<Same<Preview>>,
    /// Whether the text is an example that has not been edited.
    pub is_browsing: bool,
    pub notice: Option<Notice>,
    pub storage_problem: Option<String>,
    pub z3: Z3,
    pub picture: &'static str,
    pub tool: &'static str,
    /// The number of the lemma that the flock shows.
    pub watched: Option<usize>,
    pub simulate_from: Option<Same<Start>>,
    /// The step of the counterexample that is shown.
    pub step: usize,
    pub timer: Option<Timeout>,
}

impl State {
    pub fn new(config: &Config) -> Self {
        let whole = config.document.clone().unwrap_or_else(|| Document::of(gallery::first()));
        let setting = Setting::of(&whole);
        let document = setting.as_ref().map_or_else(|| whole.alone(), Setting::shown);
        let preview = read(&document, setting.as_ref());
        let mut state = Self {
            loaded: Same::new(document.text.clone()),
            last_sound: if_sound(&preview),
            is_browsing: config.is_workbench && is_example(&document),
            preview,
            document,
            setting,
            before: whole.before,
            after: whole.after,
            deliveries: Deliveries::default(),
            notice: config.notice.clone().map(|text| Notice { text, ..Notice::default() }),
            storage_problem: None,
            z3: Z3::default(),
            picture: "",
            tool: "",
            watched: None,
            simulate_from: None,
            step: 0,
            timer: None,
        };
        state.point_at(&config.view);
        state
    }

    pub fn point_at(&mut self, view: &View) {
        let named = |panels: &[Panel]| {
            panels.iter().map(|it| it.0).find(|name| view.tabs.iter().any(|tab| is_name_of(tab, name)))
        };
        self.tool = named(TOOLS).or(named(&[INFERENCE])).unwrap_or("");
        self.picture = named(PICTURES).unwrap_or("");
        self.step = view.step;
    }

    /// The query of a link to what is shown. It is empty for what a link shows anyway.
    pub fn view(&self) -> String {
        let tabs = [self.tool, self.picture].into_iter().filter(|name| !["", TOOLS[0].0, PICTURES[0].0].contains(name));
        let tabs =
            Some(tabs.collect::<Vec<_>>().join(",")).filter(|tabs| !tabs.is_empty()).map(|tabs| format!("tab={tabs}"));
        let step = (self.step > 0).then(|| format!("step={}", self.step));
        tabs.into_iter().chain(step).collect::<Vec<_>>().join("&")
    }

    /// All that a draft holds.
    pub fn whole(&self) -> Document {
        let task = self.setting.as_ref().map_or_else(|| self.document.clone(), Setting::whole);
        Document { before: self.before.clone(), after: self.after.clone(), ..task }
    }

    pub fn set_whole(&mut self, whole: &Document) {
        self.setting = Setting::of(whole);
        self.before.clone_from(&whole.before);
        self.after.clone_from(&whole.after);
    }

    pub fn part(&self) -> Option<Part> {
        self.setting.as_ref().map(|setting| setting.part)
    }

    /// Puts a text into the editor from outside, and reads it.
    pub fn show(&mut self, document: Document) {
        self.loaded = Same::new(document.text.clone());
        self.preview = read(&document, self.setting.as_ref());
        self.last_sound = if_sound(&self.preview);
        self.document = document;
        self.simulate_from = None;
    }

    pub fn read_again(&mut self) {
        self.preview = read(&self.document, self.setting.as_ref());
        self.simulate_from = None;
        self.last_sound = if_sound(&self.preview).or(self.last_sound.take());
    }

    pub fn offer_undo(&mut self) {
        let notice = Notice { text: "The editor's text was replaced.".into(), detail: None, undo: Some(self.whole()) };
        self.notice = (!self.is_browsing).then_some(notice);
    }
}

fn if_sound(preview: &Same<Preview>) -> Option<Same<Preview>> {
    preview.protocol.is_some().then(|| preview.clone())
}

pub fn is_example(document: &Document) -> bool {
    document.exercise.is_none() && gallery::is_built_in(&document.text)
}

fn read(document: &Document, setting: Option<&Setting>) -> Same<Preview> {
    let is_task = setting.is_some_and(|setting| setting.part == Part::Task);
    Same::new(if is_task { Preview::of_task(document) } else { Preview::new(document) })
}
