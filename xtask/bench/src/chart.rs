//! Draws the headline ratios as a bar chart.

use crate::contest::Speeds;
use crate::documents::Origin;
use crate::report::COMPARISONS;

const WIDTH: f64 = 760.0;
const BARS_LEFT: f64 = 350.0;
const BARS_WIDTH: f64 = 350.0;
const TOP: f64 = 48.0;
const ROW_HEIGHT: f64 = 28.0;

struct Bar {
    label: String,
    ratio: f64,
}

pub fn svg(all: &[Speeds]) -> String {
    let charted = COMPARISONS.iter().filter(|comparison| comparison.is_charted);
    let bars: Vec<_> = charted
        .filter_map(|it| {
            Some(Bar { label: it.title.replace('`', ""), ratio: it.mean(all, Origin::Corpus)? })
        })
        .collect();
    let unit = BARS_WIDTH / bars.iter().map(|bar| bar.ratio).fold(1.0, f64::max);
    let bottom = TOP + ROW_HEIGHT * bars.len() as f64;
    let draw = |(row, Bar { label, ratio }): (usize, &Bar)| {
        let (y, width) = (TOP + ROW_HEIGHT * row as f64, ratio * unit);
        let (baseline, label_x, ratio_x) =
            (y + 15.0, BARS_LEFT - 10.0, BARS_LEFT + width.max(unit) + 6.0);
        format!(
            r##"<text x="{label_x}" y="{baseline}" text-anchor="end">{label}</text>
<rect x="{BARS_LEFT}" y="{y}" width="{width:.1}" height="20" rx="2" fill="#2f7fb8"/>
<text x="{ratio_x:.1}" y="{baseline}" font-weight="bold">{ratio:.1}×</text>
"##
        )
    };
    let rows: String = bars.iter().enumerate().map(draw).collect();
    let (par, line_top, caption_y, height) =
        (BARS_LEFT + unit, TOP - 6.0, bottom + 16.0, bottom + 30.0);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="13" fill="#1f2328" role="img">
<title>How many times as fast jsonrill is as its peers</title>
<rect width="100%" height="100%" rx="6" fill="#ffffff"/>
<text x="16" y="26" font-size="15" font-weight="bold">jsonrill's speed against its peers (geometric mean over the corpus)</text>
{rows}<path d="M{par:.1} {line_top}V{bottom}" stroke="#1f2328" stroke-dasharray="3 3"/>
<text x="{par:.1}" y="{caption_y}" text-anchor="middle">the peer's speed</text>
</svg>
"##
    )
}
