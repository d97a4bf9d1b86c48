//! The profile for profiler.firefox.com.

use super::{ACTIVITIES, Profile};
use fxprof_processed_profile::{
    self as fx, CategoryColor, CategoryHandle, CpuDelta, FrameFlags, FrameInfo, MarkerFieldFlags,
    MarkerFieldFormat, MarkerTiming, SamplingInterval, StaticSchemaMarker, StaticSchemaMarkerField,
    StringHandle, ThreadHandle, Timestamp,
};
use junco_machine::Activity;
use rustc_hash::FxHashMap;
use std::time::SystemTime;

pub fn report(profile: &Profile) -> String {
    use CategoryColor::{Blue, Gray, Green, Orange, Red};
    let interval = SamplingInterval::from_millis(1);
    let mut out = fx::Profile::new("junco", SystemTime::now().into(), interval);
    out.set_symbolicated(true);
    let process = out.add_process(&profile.title, std::process::id(), at(0.0));
    let thread = out.add_thread(process, std::process::id(), at(0.0), true);
    out.set_thread_name(thread, &profile.title);
    let categories: FxHashMap<_, _> =
        (ACTIVITIES.into_iter().zip([Green, Red, Orange, Blue, Gray]))
            .map(|((activity, name), colour)| (activity, out.add_category(name, colour)))
            .collect();
    let labels: Vec<_> = (0..profile.procedures.len())
        .map(|index| out.intern_string(&profile.label(index)))
        .collect();
    // The viewer colours a sample by its innermost frame, so each activity has stacks of its own.
    let (mut stacks, mut milliseconds) = (FxHashMap::default(), 0.0_f64);
    for sample in &profile.samples {
        let stack = *stacks.entry((sample.call, sample.activity)).or_insert_with(|| {
            let innermost = &profile.calls[sample.call];
            let calls =
                std::iter::successors(Some(innermost), |it| Some(&profile.calls[it.caller?]));
            let frames = calls.map(|call| FrameInfo {
                frame: fx::Frame::Label(labels[call.procedure]),
                category_pair: categories[&sample.activity].into(),
                flags: FrameFlags::IS_JS,
            });
            out.intern_stack_frames(thread, frames.collect::<Vec<_>>().into_iter().rev())
        });
        let used = CpuDelta::from_millis(sample.seconds * 1e3);
        // A sample weighs as many whole intervals as have ended since the last.
        let before = milliseconds.round();
        milliseconds += sample.seconds * 1e3;
        let weight = (milliseconds.round() - before) as i32;
        out.add_sample(thread, at(sample.moment), stack, used, weight);
    }
    add_events(&mut out, thread, profile, &categories);
    serde_json::to_string(&out).unwrap_or_default()
}

fn at(moment: f64) -> Timestamp {
    Timestamp::from_millis_since_reference(moment * 1e3)
}

fn add_events(
    out: &mut fx::Profile,
    thread: ThreadHandle,
    profile: &Profile,
    categories: &FxHashMap<Activity, CategoryHandle>,
) {
    let mut add = |name: &str, activity, timing, text: &str| {
        let [name, text] = [name, text].map(|words| out.intern_string(words));
        out.add_marker(thread, timing, Event { name, text, category: categories[&activity] });
    };
    for it in &profile.pauses {
        let timing = MarkerTiming::Interval(at(it.moment), at(it.moment + it.seconds));
        add("Collection", Activity::Collecting, timing, &it.kind);
    }
    for it in &profile.compilations {
        let timing = MarkerTiming::Interval(at((it.moment - it.seconds).max(0.0)), at(it.moment));
        add("Compilation", Activity::Compiling, timing, &it.name);
    }
    for it in &profile.exits {
        let text = format!("{} {}", profile.place(it.line), it.reason);
        for &moment in &it.moments {
            add(
                "Exit",
                Activity::Interpreted,
                MarkerTiming::Instant(at(moment)),
                text.trim_start(),
            );
        }
    }
}

/// A row of the viewer's marker chart.
struct Event {
    name: StringHandle,
    text: StringHandle,
    category: CategoryHandle,
}

impl StaticSchemaMarker for Event {
    const UNIQUE_MARKER_TYPE_NAME: &'static str = "JuncoEvent";
    const CHART_LABEL: Option<&'static str> = Some("{marker.data.text}");
    const TABLE_LABEL: Option<&'static str> = Some("{marker.data.text}");
    const FIELDS: &'static [StaticSchemaMarkerField] = &[StaticSchemaMarkerField {
        key: "text",
        label: "Details",
        format: MarkerFieldFormat::String,
        flags: MarkerFieldFlags::SEARCHABLE,
    }];

    fn name(&self, _: &mut fx::Profile) -> StringHandle {
        self.name
    }

    fn category(&self, _: &mut fx::Profile) -> CategoryHandle {
        self.category
    }

    fn string_field_value(&self, _: u32) -> StringHandle {
        self.text
    }

    fn number_field_value(&self, _: u32) -> f64 {
        unreachable!("an event has no field that is a number")
    }
}
