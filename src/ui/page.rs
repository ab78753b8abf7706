//! What the components need of the browser and of JavaScript libraries. `www/page.js` provides it.

use super::document::Document;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;
use web_sys::Element;

#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Config {
    /// The full workbench, as against an embedded element.
    pub is_workbench: bool,
    pub document: Option<Document>,
    /// What "Reset" goes back to, in an embedded element.
    pub original: Option<Document>,
    /// Whether an embedded element has drafts besides the one that it shows.
    pub has_other_drafts: bool,
    /// Those that an element asks for. Without any, it leaves the choice to its exercise.
    pub panels: Option<Vec<String>>,
    pub readonly: bool,
    /// Whether to verify before anybody has edited or clicked.
    pub verify_at_once: bool,
    pub notice: Option<String>,
    /// The address that the footer links to.
    pub licences: Option<String>,
    /// The address of the sample course, where the site has one.
    pub lesson: Option<String>,
    pub view: View,
}

/// What a link points at.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default)]
pub struct View {
    pub tabs: Vec<String>,
    /// Of the counterexample.
    pub step: usize,
}

/// Links and elements may call the Speed view `statistics`.
pub fn is_name_of(given: &str, panel: &str) -> bool {
    given == panel || (given, panel) == ("statistics", "speed")
}

/// Takes the kind of an event and its value.
pub type Listener = Closure<dyn Fn(String, JsValue)>;

#[wasm_bindgen]
extern "C" {
    #[derive(Clone, PartialEq)]
    pub type Page;

    /// Starts a job, with no time limit if `timeout` is 0. Returns the function that cancels it.
    #[wasm_bindgen(method)]
    pub fn run(this: &Page, job: &str, request: JsValue, timeout: f64, listener: &Listener) -> js_sys::Function;
    /// Verifies each value in the ranges, as a job does.
    #[wasm_bindgen(method, js_name = verifyRanges)]
    pub fn verify_ranges(this: &Page, request: JsValue, ranges: JsValue, listener: &Listener) -> js_sys::Function;
    /// Grades the files that were last dropped or picked, as a job does. An empty layout is found from their names.
    #[wasm_bindgen(method)]
    pub fn grade(this: &Page, exercises: JsValue, layout: &str, listener: &Listener) -> js_sys::Function;
    /// Writes the last grades into the last worksheet, if there are both, as a job does.
    #[wasm_bindgen(method, js_name = fillWorksheet)]
    pub fn fill_worksheet(this: &Page, column: &str, listener: &Listener) -> js_sys::Function;
    /// Adds the picked exercises to the sheet.
    #[wasm_bindgen(method, js_name = pickTasks)]
    pub fn pick_tasks(this: &Page, input: JsValue);
    /// Ends the grading with the rows that it has.
    #[wasm_bindgen(method, js_name = stopGrading)]
    pub fn stop_grading(this: &Page);
    #[wasm_bindgen(method, js_name = pickAnswers)]
    pub fn pick_answers(this: &Page, input: JsValue);
    /// Brings the verdict into view, and on a slide gives the keys back.
    #[wasm_bindgen(method, js_name = followVerdict)]
    pub fn follow_verdict(this: &Page);
    /// Scrolls to the part of the page that the selector names, once it is drawn.
    #[wasm_bindgen(method)]
    pub fn reveal(this: &Page, selector: &str);
    /// Scrolls the column beside the editor back to the verdict.
    #[wasm_bindgen(method, js_name = rewindFindings)]
    pub fn rewind_findings(this: &Page);
    /// Starts the download of z3 anew if it has stalled.
    #[wasm_bindgen(method, js_name = retryZ3)]
    pub fn retry_z3(this: &Page);
    /// Events are `load`, `put`, `open`, `follow`, `view`, `grade`, `worksheet`, `sheet`, `tasks`, `notice`, `storage`, `z3` and `verify`.
    #[wasm_bindgen(method)]
    pub fn listen(this: &Page, listener: &Listener) -> js_sys::Function;
    #[wasm_bindgen(method, js_name = createEditor)]
    pub fn create_editor(this: &Page, parent: &Element, text: &str, readonly: bool, listener: &Listener) -> CodeEditor;
    #[wasm_bindgen(method)]
    pub fn layout(this: &Page, sizes: &[f64], edges: &[u32], sideways: bool) -> JsValue;
    #[wasm_bindgen(method)]
    pub fn download(this: &Page, name: &str, text: &str);
    /// Does `in`, `out`, `fit`, `full` or `save` to the figure that holds the button.
    #[wasm_bindgen(method, js_name = actOnFigure)]
    pub fn act_on_figure(this: &Page, action: &str, name: &str, button: JsValue);
    #[wasm_bindgen(method)]
    pub fn plot(this: &Page, parent: &Element, chart: JsValue);
    #[wasm_bindgen(method, js_name = pickFile)]
    pub fn pick_file(this: &Page, input: JsValue);
    /// Copies a `link` or the `embed` code, saves an exercise as `html` or `scorm`, or opens the `workbench`.
    /// `view` is the query that points at a tab and a step.
    #[wasm_bindgen(method)]
    pub fn share(this: &Page, kind: &str, document: JsValue, view: &str);
    /// Tells of a document that is shown, and needs no draft.
    #[wasm_bindgen(method)]
    pub fn browse(this: &Page, document: JsValue);
    #[wasm_bindgen(method, js_name = saveDraft)]
    pub fn save_draft(this: &Page, document: JsValue, is_new: bool);
    #[wasm_bindgen(method)]
    pub fn drafts(this: &Page) -> JsValue;
    #[wasm_bindgen(method, js_name = deleteDraft)]
    pub fn delete_draft(this: &Page, id: &str);
    #[wasm_bindgen(method, js_name = restoreDraft)]
    pub fn restore_draft(this: &Page, id: &str);
    #[wasm_bindgen(method, js_name = toggleTheme)]
    pub fn toggle_theme(this: &Page);
    /// Marks the lines of the rules that fire in the flock.
    #[wasm_bindgen(method, js_name = showFiring)]
    pub fn show_firing(this: &Page, lines: &[u32]);
    /// Whether the user has asked for reduced motion.
    #[wasm_bindgen(method, js_name = prefersStillness)]
    pub fn prefers_stillness(this: &Page) -> bool;
    #[wasm_bindgen(method, js_name = showLine)]
    pub fn show_line(this: &Page, line: u32, column: u32);

    pub type CodeEditor;

    /// As one step of the undo history, and only if the text differs.
    #[wasm_bindgen(method, js_name = setText)]
    pub fn set_text(this: &CodeEditor, text: &str);
    #[wasm_bindgen(method)]
    pub fn annotate(this: &CodeEditor, annotations: JsValue);
    #[wasm_bindgen(method)]
    pub fn destroy(this: &CodeEditor);
}

pub fn from_js<T: DeserializeOwned>(value: JsValue) -> Option<T> {
    serde_wasm_bindgen::from_value(value).ok()
}

/// Keeps a listener alive, and unsubscribes it when dropped.
pub struct Subscription {
    stop: js_sys::Function,
    _listener: Listener,
}

impl Subscription {
    pub fn new(handle: Box<dyn Fn(String, JsValue)>, subscribe: &dyn Fn(&Listener) -> js_sys::Function) -> Self {
        let listener = Closure::wrap(handle);
        Self { stop: subscribe(&listener), _listener: listener }
    }
}

impl Drop for Subscription {
    fn drop(&mut self) {
        let _ = self.stop.call0(&JsValue::NULL);
    }
}
