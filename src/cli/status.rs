//! The `status` of JSON output, and the exit code that goes with it.

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Found,
    Valid,
    Proved,
    Done,
    Infeasible,
    Invalid,
    Feasible,
    /// The message is on standard error already.
    Failed,
    Unknown,
    Exhausted,
}

impl Status {
    pub fn exit_code(self) -> u8 {
        match self {
            Status::Found | Status::Valid | Status::Proved | Status::Done => 0,
            Status::Infeasible | Status::Invalid | Status::Feasible => 1,
            Status::Failed => super::FAILURE,
            Status::Unknown | Status::Exhausted => 3,
        }
    }
}
