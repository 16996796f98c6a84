//! The alert sounds on Linux, where neither a sound theme nor a server that plays one can be counted on.

use std::f32::consts::TAU;
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::thread;

use crate::alerts::Sound;

const RATE: u32 = 16_000;
/// PipeWire's, PulseAudio's and ALSA's.
const PLAYERS: [&str; 3] = ["pw-play", "paplay", "aplay"];
/// How long a stroke rings, in seconds.
const RING: f32 = 0.8;

pub fn wav(sound: Sound) -> &'static [u8] {
    static CHIME: LazyLock<Vec<u8>> = LazyLock::new(|| peal(&[784.0, 587.3], 0.2, 0.3));
    static ALARM: LazyLock<Vec<u8>> = LazyLock::new(|| peal(&[1046.5, 784.0].repeat(3), 0.18, 0.5));
    match sound {
        Sound::Chime => &CHIME,
        Sound::Alarm => &ALARM,
    }
}

/// Returns at once.
pub fn play(file: String) {
    thread::spawn(move || {
        let plays = |player| {
            let status = Command::new(player).arg(&file).stdin(Stdio::null()).stderr(Stdio::null()).status();
            status.is_ok_and(|status| status.success())
        };
        if !PLAYERS.into_iter().any(plays) {
            tracing::warn!("an alert was silent: none of {PLAYERS:?} could play it");
        }
    });
}

/// Strikes a bell at each pitch, `gap` seconds apart, as 16-bit mono.
fn peal(pitches: &[f32], gap: f32, volume: f32) -> Vec<u8> {
    let samples_in = |seconds: f32| (seconds * RATE as f32) as usize;
    let mut samples = vec![0.0; samples_in(gap) * (pitches.len() - 1) + samples_in(RING)];
    for (index, pitch) in pitches.iter().enumerate() {
        let ringing = &mut samples[samples_in(gap) * index..][..samples_in(RING)];
        for (step, sample) in ringing.iter_mut().enumerate() {
            *sample += volume * stroke(*pitch, step as f32 / RATE as f32);
        }
    }
    let size = samples.len() as u32 * 2;
    let mut wav = [b"RIFF", &(36 + size).to_le_bytes(), b"WAVE", b"fmt "].map(|part| *part).concat();
    // The chunk's size; PCM in one channel; the rates; two bytes a frame, of 16 bits.
    wav.extend([16, 1 | 1 << 16, RATE, RATE * 2, 2 | 16 << 16].into_iter().flat_map(u32::to_le_bytes));
    wav.extend([*b"data", size.to_le_bytes()].concat());
    wav.extend(samples.iter().flat_map(|sample| ((sample * f32::from(i16::MAX)) as i16).to_le_bytes()));
    wav
}

fn stroke(pitch: f32, time: f32) -> f32 {
    // A sudden start would click.
    let loudness = (time * 250.0).min(1.0) * (-7.0 * time).exp();
    let phase = TAU * pitch * time;
    loudness * (phase.sin() + 0.3 * (2.76 * phase).sin())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_alarm_is_louder_than_the_chime_and_neither_clips() {
        let [chime, alarm] = [Sound::Chime, Sound::Alarm].map(|sound| {
            let (samples, _) = wav(sound)[44..].as_chunks();
            samples.iter().map(|bytes| i16::from_le_bytes(*bytes).unsigned_abs()).max().unwrap()
        });
        assert!(8_000 < chime && chime < alarm && alarm < 32_000, "{chime} and {alarm}");
    }
}
