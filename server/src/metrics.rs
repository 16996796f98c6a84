//! What this node counts about its own work, for `/metrics`.

use prometheus_client::{
    metrics::{counter::Counter, family::Family, gauge::Gauge, histogram::Histogram},
    registry::Registry,
};

use crate::outbox::Lane;

const SECONDS: [f64; 10] = [0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0];

type Label = [(&'static str, &'static str); 1];

pub fn of_lane(lane: Lane) -> Label {
    [("lane", lane.as_str())]
}

macro_rules! metrics {
    ($($name:ident: $type:ty = $new:expr, $help:literal;)+) => {
        pub struct Metrics {
            registry: Registry,
            $(pub $name: $type,)+
        }

        impl Default for Metrics {
            fn default() -> Self {
                let mut registry = Registry::with_prefix("belfry");
                $(
                    let $name: $type = $new;
                    registry.register(stringify!($name), $help, $name.clone());
                )+
                Self { registry, $($name,)+ }
            }
        }
    };
}

metrics! {
    check_lateness_seconds: Histogram = Histogram::new(SECONDS), "From when a check was due until it started";
    checks: Family<Label, Counter> = Family::default(), "Scheduled checks that this node has made";
    result_delay_seconds: Histogram = Histogram::new(SECONDS), "From the end of a check until its result was stored";
    results_dropped: Counter = Counter::default(), "Results that could not be stored in time";
    monitors_scheduled: Gauge = Gauge::default(), "Monitors that this node checks";
    shards_held: Gauge = Gauge::default(), "Shards of monitors that this node has leased, of 64";
    deliveries: Family<Label, Counter> = Family::default(), "Messages that this node has sent";
    delivery_failures: Family<Label, Counter> = Family::default(), "Attempts to send that failed on this node";
    outbox_waiting: Family<Label, Gauge> = Family::default(), "Messages not yet sent, on all nodes";
    outbox_oldest_age_seconds: Family<Label, Gauge> = Family::default(), "Age of the oldest message not yet sent";
    event_streams: Gauge = Gauge::default(), "Open event streams";
    database_up: Gauge = Gauge::default(), "Whether the database answers";
}

impl Metrics {
    /// In the OpenMetrics text format.
    pub fn encode(&self) -> String {
        // A counter that first appears at 1 shows no increase.
        for label in Lane::ALL.map(of_lane) {
            self.deliveries.get_or_create(&label).inc_by(0);
            self.delivery_failures.get_or_create(&label).inc_by(0);
        }
        for result in ["up", "degraded", "down", "no_data"] {
            self.checks.get_or_create(&[("result", result)]).inc_by(0);
        }
        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &self.registry)
            .expect("a string takes any text");
        text
    }
}
