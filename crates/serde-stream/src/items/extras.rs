//! What `Items` can keep beside its items: the envelope, and the text that it rejects.

use jsonrill_pull::__private::{ChunkCursor, Part};
use serde::de::DeserializeOwned;

use super::{Feed, Items};
use crate::de::{decode, with_read};
use crate::error::Error;

impl<T> Items<T> {
    /// Keeps what stands around the items, for [`envelope`](Self::envelope) and
    /// [`enclosing`](Self::enclosing). Call it before the first feed.
    ///
    /// ```
    /// use jsonrill_serde_stream::{Items, Options};
    ///
    /// #[derive(serde::Deserialize)]
    /// struct Page {
    ///     next: Option<String>,
    /// }
    ///
    /// let reply = br#"{"rows": [1, 2], "next": "c"}"#;
    /// let items = Items::<u8>::new("$.rows[*]".parse()?, Options::new()).keep_envelope();
    /// let mut rows = items.read(&reply[..]);
    /// assert_eq!(rows.by_ref().collect::<Result<Vec<_>, _>>()?, [1, 2]);
    /// assert_eq!(rows.items().envelope::<Page>()?.next.as_deref(), Some("c"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// Where whole rows match, the envelope's size does not follow their number. One that grows
    /// past `max_item_len` is dropped, with one error that is not fatal, and the items go on. Its
    /// keys and numbers are kept, so `max_token_len` binds them.
    #[must_use]
    pub fn keep_envelope(mut self) -> Self {
        self.search.keep_envelope();
        self
    }

    /// Decodes the current or last document as read so far, with the matched elements and members
    /// taken out and the open containers closed.
    ///
    /// So `{"rows":[1,2],"next":"c"}` under `$.rows[*]` leaves `{"rows":[],"next":"c"}`, and a
    /// header can be read before the rows end. A value that is not whole yet, other than a
    /// container, is left out with its key.
    ///
    /// # Errors
    ///
    /// If the envelope does not fit `E`; the error then has a path, but no line. Also if there is
    /// none: without [`keep_envelope`](Self::keep_envelope), after [`resume`](Self::resume), before
    /// a document has begun, if the whole document is a match, or past `max_item_len`. None of
    /// these ends the items.
    pub fn envelope<E: DeserializeOwned>(&self) -> Result<E, Error> {
        Ok(self.search.state.read_envelope(Part::Whole, decode_whole)?)
    }

    /// Decodes the container that lies `levels` above the last item, as the
    /// [envelope](Self::envelope) has it so far. That costs only the size of this container.
    ///
    /// Under `$.shops[*].sales[*]`, 1 is the array `sales`, 2 is the shop, and 4 the whole document.
    ///
    /// ```
    /// use jsonrill_serde_stream::{Items, Options};
    ///
    /// #[derive(serde::Deserialize)]
    /// struct Shop {
    ///     name: String,
    /// }
    ///
    /// let text = br#"{"shops": [{"name": "Ada's", "sales": [3]}, {"name": "Bo's", "sales": [5]}]}"#;
    /// let items = Items::<u8>::new("$.shops[*].sales[*]".parse()?, Options::new());
    /// let mut sales = items.keep_envelope().read(&text[..]);
    /// while let Some(sale) = sales.next().transpose()? {
    ///     let shop: Shop = sales.items().enclosing(2)?;
    ///     assert_eq!(shop.name == "Ada's", sale == 3);
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// The last item is the last that was handed out or did not fit, however far the search has gone
    /// since. Right after it, the container lacks the members that follow it.
    ///
    /// # Errors
    ///
    /// If the container does not fit `E`; the error's path then starts at the container. Also if there
    /// is none: before the first item, for no levels or too many, and where `envelope` has nothing.
    /// None of these ends the items.
    pub fn enclosing<E: DeserializeOwned>(&self, levels: usize) -> Result<E, Error> {
        Ok(self.search.state.read_envelope(Part::Enclosing(levels), decode_whole)?)
    }

    /// Keeps the text of each bad record, and of each item that does not fit, for
    /// [`rejected`](Self::rejected). Call it before the first feed.
    ///
    /// ```
    /// use jsonrill_serde_stream::{Documents, Items, Options, Selector};
    ///
    /// let lines = Options::new().documents(Documents::Lines);
    /// let mut items = Items::<u8>::new(Selector::root(), lines).keep_rejected();
    /// let mut feed = items.feed(b"oops, no JSON\n300\n");
    /// assert!(feed.next().unwrap().is_err());
    /// assert_eq!(feed.rejected(), b"oops, no JSON");
    /// assert!(feed.next().unwrap().is_err());
    /// assert_eq!(feed.rejected(), b"300");
    /// ```
    ///
    /// A record's error then waits for the record's end. A checkpoint that is taken meanwhile
    /// gives the error again.
    ///
    /// Any record may turn out bad, so the one in hand is kept, up to `max_item_len`. Lower that if
    /// a selector takes small items out of huge lines.
    #[must_use]
    pub fn keep_rejected(mut self) -> Self {
        self.search.keep_rejected();
        self
    }

    /// Just after an error that is not fatal: the input's own bytes of the bad record, without
    /// what ended it, or of the item that did not fit.
    ///
    /// They are cut at `max_item_len`, and after [`resume`](Self::resume) start no earlier than the
    /// checkpoint. They are empty after any other result, and without
    /// [`keep_rejected`](Self::keep_rejected).
    pub fn rejected(&self) -> &[u8] {
        self.search.state.rejected()
    }
}

impl<T> Feed<'_, T> {
    /// The envelope so far. Gives and fails as [`Items::envelope`] does.
    pub fn envelope<E: DeserializeOwned>(&self) -> Result<E, Error> {
        Ok(self.search.state.read_envelope(Part::Whole, decode_whole)?)
    }

    /// A container around the last item. Gives and fails as [`Items::enclosing`] does.
    pub fn enclosing<E: DeserializeOwned>(&self, levels: usize) -> Result<E, Error> {
        Ok(self.search.state.read_envelope(Part::Enclosing(levels), decode_whole)?)
    }

    /// The text behind the last error, as [`Items::rejected`].
    pub fn rejected(&self) -> &[u8] {
        self.search.state.rejected()
    }
}

fn decode_whole<E: DeserializeOwned>(
    cursor: &mut ChunkCursor<'_>,
) -> Result<E, jsonrill_pull::Error> {
    with_read(|value| E::deserialize(value), |read| decode(cursor, read)).map_err(|error| error.0)
}
