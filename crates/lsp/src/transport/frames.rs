//! Cuts the input into message bodies, and finds the next header after a broken one.

use std::io::{BufRead, Read};

/// Room for the largest file that the front end takes, with JSON's escapes.
const LARGEST_BODY: u64 = 512 << 20;
const LENGTH_HEADER: &str = "content-length:";

/// Yields bodies, and one error for each stretch of input that is not a frame.
pub(super) struct Frames<R> {
    input: R,
    length: Option<u64>,
    in_headers: bool,
    /// An error was reported, and no length has been read since.
    is_lost: bool,
}

impl<R: BufRead> Frames<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input, length: None, in_headers: false, is_lost: false }
    }

    fn header(&mut self, line: &str) -> Result<(), String> {
        self.in_headers = true;
        // A body without a final newline shares its line with the next frame's first header.
        let Some(start) = line.rfind(LENGTH_HEADER) else {
            let is_name = |name: &str| name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'-');
            return match line.split_once(':') {
                Some((name, _)) if is_name(name) => Ok(()),
                _ => Err("expected a header".to_owned()),
            };
        };
        self.length = None;
        let length = line[start + LENGTH_HEADER.len()..].trim().parse::<u64>();
        let length = length.map_err(|_| "Content-Length is not a number of bytes")?;
        if length > LARGEST_BODY {
            return Err(format!("a message may have at most {LARGEST_BODY} bytes"));
        }
        self.length = Some(length);
        if start > 0 { Err("expected a header".to_owned()) } else { Ok(()) }
    }
}

impl<R: BufRead> Iterator for Frames<R> {
    type Item = Result<Vec<u8>, String>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let mut bytes = Vec::new();
            if (&mut self.input).take(LARGEST_BODY).read_until(b'\n', &mut bytes).ok()? == 0 {
                return None;
            }
            let line = String::from_utf8_lossy(bytes.trim_ascii()).to_ascii_lowercase();
            let outcome = if !line.is_empty() {
                self.header(&line)
            } else if let Some(length) = self.length.take() {
                (self.in_headers, self.is_lost) = (false, false);
                bytes.clear();
                let read = (&mut self.input).take(length).read_to_end(&mut bytes).ok()?;
                return (read as u64 == length).then_some(Ok(bytes));
            } else if std::mem::take(&mut self.in_headers) {
                Err("the header has no Content-Length".to_owned())
            } else {
                Ok(())
            };
            if let Err(cause) = outcome
                && !std::mem::replace(&mut self.is_lost, true)
            {
                return Some(Err(cause));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Frames;

    fn frames(input: &str) -> Vec<String> {
        let show = |frame: Result<Vec<u8>, String>| match frame {
            Ok(body) => String::from_utf8(body).unwrap(),
            Err(_) => "error".to_owned(),
        };
        Frames::new(input.as_bytes()).map(show).collect()
    }

    #[test]
    fn headers_come_in_any_order_and_case() {
        let input = "Content-Type: x; charset=utf8\r\ncontent-length:1\r\n\r\na\
                     \r\nContent-Length: 1\nOther: y\n\nb";
        assert_eq!(frames(input), ["a", "b"]);
    }

    #[test]
    fn each_broken_frame_is_one_error_and_the_next_is_read() {
        for broken in [
            "garbage\r\n\r\n",
            "{\"no\": \"header\"}",
            "Content-Type: x\r\n\r\n{\n}\n",
            "Content-Length: -3\r\n\r\n{}",
            "Content-Length: 99999999999\r\n\r\n{}",
        ] {
            assert_eq!(frames(&format!("{broken}Content-Length: 2\r\n\r\nok")), ["error", "ok"]);
        }
    }

    #[test]
    fn a_body_that_is_cut_off_ends_the_input() {
        assert!(frames("Content-Length: 9\r\n\r\n{}").is_empty());
    }
}
