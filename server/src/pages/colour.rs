//! Colours that tenants choose, and the ones that keep text on them legible.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour([u8; 3]);

/// WCAG's least contrast for text.
const LEGIBLE: f64 = 4.5;

impl Colour {
    pub const WHITE: Self = Self([255; 3]);
    pub const BLACK: Self = Self([0; 3]);
    /// The design tokens' least contrasting grounds for text, in the light and the dark theme.
    pub const LIGHT_GROUND: Self = Self([0xf0, 0xf1, 0xf3]);
    pub const DARK_GROUND: Self = Self([0x1f, 0x22, 0x2a]);

    /// Reads `#rgb` or `#rrggbb`, with or without the `#`.
    pub fn parse(typed: &str) -> Option<Self> {
        let digits =
            typed.trim().trim_start_matches('#').chars().map(|c| c.to_digit(16).map(|digit| digit as u8));
        match digits.collect::<Option<Vec<_>>>()?[..] {
            [r, g, b] => Some(Self([r * 17, g * 17, b * 17])),
            [r1, r2, g1, g2, b1, b2] => Some(Self([r1 * 16 + r2, g1 * 16 + g2, b1 * 16 + b2])),
            _ => None,
        }
    }

    fn luminance(self) -> f64 {
        let [r, g, b] = self.0.map(|part| match f64::from(part) / 255.0 {
            share if share <= 0.04045 => share / 12.92,
            share => ((share + 0.055) / 1.055).powf(2.4),
        });
        0.2126 * r + 0.7152 * g + 0.0722 * b
    }

    fn contrast(self, other: Self) -> f64 {
        let (a, b) = (self.luminance() + 0.05, other.luminance() + 0.05);
        a.max(b) / a.min(b)
    }

    /// Black or white, whichever reads better on it.
    pub fn ink(self) -> Self {
        if self.contrast(Self::WHITE) >= self.contrast(Self::BLACK) { Self::WHITE } else { Self::BLACK }
    }

    /// The nearest shade of it that can be read on `ground`.
    pub fn legible_on(self, ground: Self) -> Self {
        let far = ground.ink();
        let shade = |step: u16| {
            Self(
                [0, 1, 2]
                    .map(|i| ((u16::from(self.0[i]) * (50 - step) + u16::from(far.0[i]) * step) / 50) as u8),
            )
        };
        (0..50).map(shade).find(|shade| shade.contrast(ground) >= LEGIBLE).unwrap_or(far)
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{:02x}{:02x}{:02x}", self.0[0], self.0[1], self.0[2])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_colour_gives_legible_links_and_buttons_in_both_themes() {
        for colour in (0..4096).map(|number| Colour::parse(&format!("{number:03x}")).unwrap()) {
            assert!(colour.ink().contrast(colour) >= LEGIBLE, "{colour}");
            for ground in [Colour::LIGHT_GROUND, Colour::DARK_GROUND] {
                assert!(colour.legible_on(ground).contrast(ground) >= LEGIBLE, "{colour}");
            }
        }
        let indigo = Colour::parse("#4444D0").unwrap();
        assert_eq!(indigo.legible_on(Colour::LIGHT_GROUND), indigo);
    }
}
