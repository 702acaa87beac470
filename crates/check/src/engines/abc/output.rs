//! Reads what ABC prints and writes. It exits with 0 after errors too, so only its words count.

/// How much of an unexpected line a message quotes.
const QUOTED: usize = 120;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Claim {
    Proved,
    Refuted,
    /// A bounded search found nothing.
    Nothing,
    /// With its last line, if it printed any.
    Unclear(Option<String>),
}

pub(super) fn read_claim(output: &str) -> Claim {
    let says = |start: &str| output.lines().any(|line| line.trim_start().starts_with(start));
    let refuted = output
        .lines()
        .any(|line| line.starts_with("Output ") && line.contains("asserted in frame"));
    let bounded = ["No output ", "Simulation of ", "Explored all reachable", "Property UNDECIDED"];
    match (says("Property proved."), refuted) {
        (true, false) => Claim::Proved,
        (false, true) => Claim::Refuted,
        (false, false) if bounded.into_iter().any(says) => Claim::Nothing,
        _ => {
            let last = output.lines().map(str::trim).rfind(|line| !line.is_empty());
            Claim::Unclear(
                last.map(|line| line.chars().filter(|c| !c.is_control()).take(QUOTED).collect()),
            )
        }
    }
}

/// The input digits of each frame, from `write_cex -a`, whose first line holds the latches.
pub(super) fn read_frames(file: &[u8], inputs: usize) -> Option<Vec<&[u8]>> {
    let data = file.split(|&byte| byte == b'#').next()?;
    let lines = data.split(|&byte| byte == b'\n').skip(1).map(<[u8]>::trim_ascii);
    let frames: Vec<&[u8]> = lines.filter(|line| !line.is_empty()).collect();
    let is_frame =
        |line: &&[u8]| line.len() == inputs && line.iter().all(|digit| b"01".contains(digit));
    frames.iter().all(is_frame).then_some(frames)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_proof_message_is_a_proof() {
        assert_eq!(
            read_claim("Invariant F[1]\nProperty proved.  Time = 0.02 sec\n"),
            Claim::Proved
        );
        assert_eq!(read_claim("Explored all reachable states after 4 frames.\n"), Claim::Nothing);
        assert_eq!(read_claim(""), Claim::Unclear(None));
        let error = "Cannot open \"Property proved.\"";
        assert_eq!(read_claim(error), Claim::Unclear(Some(error.to_owned())));
    }

    #[test]
    fn contradictory_claims_are_no_claim() {
        let both = "Output 0 of miter \"c\" was asserted in frame 2.\nProperty proved.\n";
        assert!(matches!(read_claim(both), Claim::Unclear(_)));
    }

    #[test]
    fn frames_must_fit_the_circuit() {
        assert_eq!(read_frames(b"000\n01\r\n10# DONE\n", 2), Some(vec![&b"01"[..], b"10"]));
        assert_eq!(read_frames(b"000\n011\n", 2), None);
        assert_eq!(read_frames(b"000\n0x\n", 2), None);
    }

    #[test]
    fn scrambled_output_is_read_without_a_panic_or_an_invented_proof() {
        let pieces = [
            "Property",
            " proved",
            "Output ",
            "asserted in frame",
            "\n",
            "01",
            "#",
            "\u{1b}𝔸",
            "\r",
            " ",
        ];
        let mut rng = fastrand::Rng::with_seed(7);
        for _ in 0..5_000 {
            let text: String =
                (0..rng.usize(..12)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            assert_ne!(read_claim(&text), Claim::Proved, "{text:?} lacks the full stop");
            let frames = read_frames(text.as_bytes(), 2).unwrap_or_default();
            assert!(frames.iter().all(|frame| frame.len() == 2));
        }
    }
}
