//! What a check of a page against a profile can find.

use std::fmt;

/// What a file is meant for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Profile {
    /// To be filed: fax coded, undamaged, of known resolution, and read alike by any decoder.
    Archive,
    /// To be sent: RFC 3949 Profile F.
    Fax,
    /// To be sent to anything: RFC 3949 Profile S.
    FaxMinimal,
}

/// What a fax gateway does with a page, from the best to the worst.
///
/// The verdicts are those of spandsp 0.0.6, the fax engine of Asterisk and FreeSWITCH.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Gateway {
    /// It sends the page as it is meant.
    Sends,
    /// It sends the page only to receivers that take its size and resolution.
    DependsOnReceiver,
    /// It reports success, but the page arrives stretched, turned, damaged or not at all.
    Mangles,
    /// It refuses the page, in mid-call if it is not the first.
    Refuses,
}

/// One thing that is wrong with a page. Its texts are for people, and may change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub(super) subject: &'static str,
    pub(super) found: String,
    pub(super) needed: String,
    pub(super) breaks_profile: bool,
    pub(super) gateway: Gateway,
}

impl Finding {
    /// One that breaks the profile.
    pub(super) fn new(
        subject: &'static str,
        found: impl fmt::Display,
        needed: impl fmt::Display,
        gateway: Gateway,
    ) -> Self {
        let (found, needed) = (found.to_string(), needed.to_string());
        Self { subject, found, needed, breaks_profile: true, gateway }
    }

    /// The name of the tag, such as `ImageWidth`, or a few words for what has none.
    pub fn subject(&self) -> &str {
        self.subject
    }

    /// The value that the page has.
    pub fn found(&self) -> &str {
        &self.found
    }

    /// The value that it needs.
    pub fn needed(&self) -> &str {
        &self.needed
    }

    /// Whether the profile forbids this. Gateways stumble over some things that it allows.
    pub fn breaks_profile(&self) -> bool {
        self.breaks_profile
    }

    /// Whether the page is of a legal size and resolution, and must still be scaled to others for
    /// every gateway and receiver to take it.
    pub fn needs_rescaling(&self) -> bool {
        !self.breaks_profile && matches!(self.subject, "ImageWidth" | "resolution")
    }

    /// What a gateway does with the page for this reason.
    pub fn gateway(&self) -> Gateway {
        self.gateway
    }
}

/// Gives, for example, `ImageWidth: found 1727, needs 1728`.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: found {}, needs {}", self.subject, self.found, self.needed)
    }
}
