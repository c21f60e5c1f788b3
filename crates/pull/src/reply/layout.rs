//! Follows lines and Markdown code fences, to tell where a bracket stands.

/// How many backticks or tildes make a fence.
const MIN_MARKS: usize = 3;

/// Where a bracket stands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    /// No prose comes before it on its line.
    pub(super) starts_line: bool,
    pub(super) fence: Option<Language>,
}

/// What a fence is labelled with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Language {
    Unnamed,
    /// Also `jsonc`, `json5` and the like.
    Json,
    Other,
}

impl Place {
    /// Whether a value here is the answer. One in `curl -d '{"a": 1}'`, in a `sh` fence, is as good as
    /// in prose.
    pub(super) fn is_set_apart(self) -> bool {
        self.starts_line || matches!(self.fence, Some(Language::Unnamed | Language::Json))
    }

    /// Whether it starts a line outside any other language's code.
    pub(super) fn may_start_document(self) -> bool {
        self.starts_line && self.fence != Some(Language::Other)
    }

    /// Whether a bracket here starts a value, whatever follows it.
    pub(super) fn must_be_json(self) -> bool {
        self.starts_line && self.fence == Some(Language::Json)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Layout {
    line: Line,
    /// The backticks or tildes that the text ends in.
    marks: Option<Marks>,
    fence: Option<Fence>,
    has_had_json_fence: bool,
}

/// What the line has had so far.
#[derive(Clone, Copy, Debug, Default)]
enum Line {
    #[default]
    Blank,
    Text,
    /// Marks that may open a fence, and so much of a label.
    Label(Marks, Label),
}

#[derive(Clone, Copy, Debug)]
struct Marks {
    byte: u8,
    count: usize,
    start_line: bool,
}

#[derive(Clone, Copy, Debug)]
struct Fence {
    marks: Marks,
    language: Language,
    /// It is no fence proper, as in "run ```ls -l``` first", and ends with its line at the latest.
    is_inline: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Label {
    len: usize,
    /// How many of its letters agree with `json`.
    json_len: usize,
    is_whole: bool,
}

impl Label {
    const JSON: &[u8] = b"json";

    fn language(self) -> Language {
        match self {
            Self { len: 0, .. } => Language::Unnamed,
            _ if self.json_len == Self::JSON.len() => Language::Json,
            _ => Language::Other,
        }
    }

    /// Gives `None` if the byte is neither part of the label nor space around it.
    fn with(mut self, byte: u8) -> Option<Self> {
        match byte {
            b' ' | b'\t' => self.is_whole = self.len > 0,
            _ if byte.is_ascii_alphanumeric() && !self.is_whole => {
                let agrees = Self::JSON.get(self.len) == Some(&byte.to_ascii_lowercase());
                self.json_len += usize::from(agrees);
                self.len = self.len.saturating_add(1);
            }
            _ => return None,
        }
        Some(self)
    }
}

impl Layout {
    /// Takes a byte that lies in no string, comment or thinking block.
    pub(super) fn push(&mut self, byte: u8) {
        if let Some(marks) = self.marks.as_mut().filter(|marks| marks.byte == byte) {
            marks.count = marks.count.saturating_add(1);
            return;
        }
        self.end_marks();
        let is_line_break = matches!(byte, b'\n' | b'\r');
        if let Line::Label(marks, label) = self.line {
            if let Some(label) = label.with(byte) {
                self.line = Line::Label(marks, label);
                return;
            }
            if is_line_break {
                self.open_fence(marks, label);
            } else {
                self.end_label_at_text(marks, label);
            }
        }
        self.fence.take_if(|fence| fence.is_inline && is_line_break);
        let is_blank = matches!(self.line, Line::Blank);
        if byte == b'`' || byte == b'~' && is_blank {
            self.marks = Some(Marks { byte, count: 1, start_line: is_blank });
        }
        // With the comma, both values of `{"a": 1}, {"a": 2}` start the line.
        let stays_blank = is_blank && matches!(byte, b' ' | b'\t' | b',');
        self.line = if is_line_break || stays_blank { Line::Blank } else { Line::Text };
    }

    /// Takes an opening bracket in prose.
    pub(super) fn open_bracket(&mut self) -> Place {
        self.end_marks();
        let starts_line = match self.line {
            Line::Blank => true,
            Line::Text => false,
            Line::Label(marks, label) if label.language() == Language::Other => {
                self.end_label_at_text(marks, label);
                false
            }
            // As in "Here: ```json {"a": 1}```".
            Line::Label(marks, label) => {
                self.open_fence(marks, label);
                true
            }
        };
        self.line = Line::Text;
        Place { starts_line, fence: self.fence.map(|fence| fence.language) }
    }

    /// Takes the bracket that closes a value or an aside.
    pub(super) fn close_bracket(&mut self, is_line_without_prose: bool) {
        self.marks = None;
        self.line = if is_line_without_prose { Line::Blank } else { Line::Text };
    }

    /// What follows a thinking block starts a line.
    pub(super) fn start_anew(&mut self) {
        (self.line, self.marks) = (Line::Blank, None);
    }

    /// Whether the last byte has made the marks of a fence.
    pub(super) fn is_at_fence(&self) -> bool {
        self.marks.is_some_and(|marks| marks.count == MIN_MARKS)
    }

    /// Also if the text ends in its label.
    pub(super) fn has_had_json_fence(&self) -> bool {
        self.has_had_json_fence
            || matches!(self.line, Line::Label(_, label) if label.language() == Language::Json)
    }

    fn end_marks(&mut self) {
        let Some(marks) = self.marks.take().filter(|marks| marks.count >= MIN_MARKS) else {
            return;
        };
        match self.fence {
            None => self.line = Line::Label(marks, Label::default()),
            Some(open) if open.marks.byte == marks.byte && open.marks.count <= marks.count => {
                self.fence = None;
            }
            Some(_) => {}
        }
    }

    fn end_label_at_text(&mut self, marks: Marks, label: Label) {
        if marks.start_line {
            self.open_fence(marks, label);
        } else {
            self.fence = Some(Fence { marks, language: Language::Other, is_inline: true });
        }
    }

    fn open_fence(&mut self, marks: Marks, label: Label) {
        self.fence = Some(Fence { marks, language: label.language(), is_inline: false });
        self.has_had_json_fence |= label.language() == Language::Json;
    }
}
