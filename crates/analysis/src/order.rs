//! The order in which to work through definitions that use each other.

use crate::diagnostic::shown;

/// A use that closes a cycle.
pub(crate) struct Cycle<T> {
    pub(crate) user: usize,
    pub(crate) used: usize,
    /// Where the use is written.
    pub(crate) at: T,
}

impl<T> Cycle<T> {
    pub(crate) fn message<'a>(&self, name: impl Fn(usize) -> &'a str) -> String {
        let mut message = format!("{} is defined in terms of itself", shown(name(self.used)));
        if self.used != self.user {
            message.push_str(&format!(", by way of {}", shown(name(self.user))));
        }
        message
    }
}

/// Each of `count` definitions after those that it `uses`, except where a cycle closes.
pub(crate) fn dependency_order<T, I: Iterator<Item = (usize, T)>>(
    count: usize,
    uses: impl Fn(usize) -> I,
) -> (Vec<usize>, Vec<Cycle<T>>) {
    #[derive(Clone, Copy, PartialEq)]
    enum State {
        New,
        Open,
        Done,
    }
    let mut states = vec![State::New; count];
    let (mut order, mut cycles) = (Vec::new(), Vec::new());
    for root in 0..count {
        if states[root] != State::New {
            continue;
        }
        let mut path = vec![(root, uses(root))];
        while let Some((user, rest)) = path.last_mut() {
            states[*user] = State::Open;
            match rest.next() {
                Some((used, _)) if states[used] == State::New => path.push((used, uses(used))),
                Some((used, at)) if states[used] == State::Open => {
                    cycles.push(Cycle { user: *user, used, at });
                }
                Some(_) => {}
                None => {
                    states[*user] = State::Done;
                    order.push(*user);
                    path.pop();
                }
            }
        }
    }
    (order, cycles)
}
