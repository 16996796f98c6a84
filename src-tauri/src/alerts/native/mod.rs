//! Shows alerts through the operating system's notifications.

#[cfg(not(any(windows, target_os = "macos")))]
mod bell;
#[cfg_attr(any(windows, target_os = "macos"), path = "mac_windows.rs")]
#[cfg_attr(not(any(windows, target_os = "macos")), path = "freedesktop.rs")]
mod system;

use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use notify_rust::{Notification, NotificationResponse, Timeout};

use super::{Alert, Sound, Topic, Urgency};

/// Each notification that awaits an answer holds a thread and, on Linux, a bus connection.
/// Past this many, further ones are still shown, but without buttons, and cannot be withdrawn.
const MAX_AWAITED: usize = 64;
/// Alerts closer together than this share a sound.
const SOUND_GAP: Duration = Duration::from_secs(2);
const ACKNOWLEDGE: &str = "acknowledge";

/// Blocks until a notification is gone, and says what was chosen on it.
type AwaitChoice = Box<dyn FnOnce() -> Option<Choice> + Send>;

#[derive(Clone, Copy)]
pub enum Choice {
    Open,
    Acknowledge,
}

impl Choice {
    fn of(response: &NotificationResponse) -> Option<Self> {
        match response {
            NotificationResponse::Closed(_) => None,
            NotificationResponse::Action(action) if action == ACKNOWLEDGE => Some(Self::Acknowledge),
            _ => Some(Self::Open),
        }
    }
}

pub enum Outcome {
    Chosen(Choice, Box<Alert>),
    /// The system has no notification service, or it refused.
    NotShown,
}

enum Order {
    Show(Box<Alert>),
    Withdraw(Topic),
    Probe(mpsc::Sender<bool>),
    Clear(mpsc::Sender<bool>),
}

pub struct Notifier(mpsc::Sender<Order>);

impl Notifier {
    /// One thread works through the orders, because the platform's calls block. It keeps icons and
    /// sounds in `cache`.
    pub fn start(cache: PathBuf, on_outcome: impl Fn(Outcome) + Send + Sync + 'static) -> Self {
        let (sender, orders) = mpsc::channel();
        thread::spawn(move || {
            let center = system::Center::new(cache);
            let mut worker = Worker { center, on_outcome: Arc::new(on_outcome), last_sound: None };
            orders.into_iter().for_each(|order| worker.obey(order));
        });
        Self(sender)
    }

    pub fn show(&self, alert: Alert) {
        self.order(Order::Show(Box::new(alert)));
    }

    pub fn withdraw(&self, topic: Topic) {
        self.order(Order::Withdraw(topic));
    }

    /// Whether an alert would be shown now. Blocks; a thread that is stuck in the system's call is a no.
    pub fn is_working(&self) -> bool {
        self.ask(Order::Probe, Duration::from_secs(5))
    }

    /// Withdraws everything, since the buttons of an app that has quit do nothing. Blocks briefly.
    pub fn clear(&self) {
        self.ask(Order::Clear, Duration::from_secs(3));
    }

    fn ask(&self, order: fn(mpsc::Sender<bool>) -> Order, patience: Duration) -> bool {
        let (reply, answer) = mpsc::channel();
        self.order(order(reply));
        answer.recv_timeout(patience).unwrap_or(false)
    }

    fn order(&self, order: Order) {
        if self.0.send(order).is_err() {
            tracing::error!("the notification thread has stopped");
        }
    }
}

struct Worker {
    center: system::Center,
    on_outcome: Arc<dyn Fn(Outcome) + Send + Sync>,
    last_sound: Option<(Sound, Instant)>,
}

impl Worker {
    fn obey(&mut self, order: Order) {
        match order {
            Order::Show(alert) => self.show(alert),
            Order::Withdraw(topic) => self.center.withdraw(&topic),
            Order::Probe(reply) => drop(reply.send(self.center.is_working())),
            Order::Clear(reply) => {
                self.center.clear();
                reply.send(true).ok();
            }
        }
    }

    fn show(&mut self, mut alert: Box<Alert>) {
        let is_ringing =
            |sound| self.last_sound.is_some_and(|(last, at)| sound <= last && at.elapsed() < SOUND_GAP);
        alert.sound = alert.sound.filter(|sound| !is_ringing(*sound));
        self.last_sound = alert.sound.map(|sound| (sound, Instant::now())).or(self.last_sound);

        // Every waiting thread holds one reference, and this thread another.
        let can_await = Arc::strong_count(&self.on_outcome) <= MAX_AWAITED;
        match self.center.show(&alert, describe(&alert, can_await)) {
            Ok(await_choice) if can_await => {
                let on_outcome = self.on_outcome.clone();
                thread::spawn(move || {
                    if let Some(choice) = await_choice() {
                        on_outcome(Outcome::Chosen(choice, alert));
                    }
                });
            }
            Ok(_) => {}
            Err(error) => {
                tracing::error!(%error, "could not show a notification");
                (self.on_outcome)(Outcome::NotShown);
            }
        }
    }
}

fn describe(alert: &Alert, has_buttons: bool) -> Notification {
    let mut notification = Notification::new();
    notification.appname("Belfry").summary(&alert.title).body(&alert.body);
    if has_buttons {
        match alert.acknowledges.len() {
            0 => &mut notification,
            1 => notification.action(ACKNOWLEDGE, "Acknowledge"),
            _ => notification.action(ACKNOWLEDGE, "Acknowledge all"),
        };
        // On macOS a click opens it anyway, and a second action would fold both into a menu.
        #[cfg(not(target_os = "macos"))]
        notification.action("default", "Open");
    }
    if alert.urgency >= Urgency::Lasting {
        notification.timeout(Timeout::Never);
    }
    #[cfg(not(target_os = "macos"))]
    if alert.urgency == Urgency::Critical {
        notification.urgency(notify_rust::Urgency::Critical);
    }
    notification
}
