//! The profile for profiler.firefox.com.

use super::{ACTIVITIES, Profile};
use fxprof_processed_profile::{
    self as fx, CategoryColor, CpuDelta, FrameFlags, FrameInfo, SamplingInterval, Timestamp,
};
use rustc_hash::FxHashMap;
use std::time::SystemTime;

pub fn report(profile: &Profile) -> String {
    use CategoryColor::{Blue, Gray, Green, Orange, Red};
    let interval = SamplingInterval::from_millis(1);
    let mut out = fx::Profile::new("junco", SystemTime::now().into(), interval);
    let at = |moment: f64| Timestamp::from_millis_since_reference(moment * 1e3);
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
    let mut stacks = FxHashMap::default();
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
        out.add_sample(thread, at(sample.moment), stack, used, 1);
    }
    serde_json::to_string(&out).unwrap_or_default()
}
