//! The containers around an item.

use jsonrill_checks::job::chunkings;
use jsonrill_serde_stream::{Documents, ErrorKind, Items, Options};
use serde::Deserialize;
use serde_json::{Value, json};

#[derive(Debug, Deserialize)]
struct Shop {
    name: String,
}

const SHOPS: &[u8] = br#"{"v": 1, "shops": [{"name": "a", "sales": [1, 2], "open": true},
    {"name": "b", "sales": []}, {"name": "c", "sales": ["x", 30]}], "end": null}"#;

fn sales(selector: &str, options: Options) -> Items<u8> {
    Items::new(selector.parse().unwrap(), options).keep_envelope()
}

fn in_shops() -> Items<u8> {
    sales("$.shops[*].sales[*]", Options::new())
}

#[test]
fn each_item_has_its_own_containers_also_if_it_does_not_fit() {
    for chunks in chunkings(SHOPS) {
        let (mut items, mut seen) = (in_shops(), Vec::new());
        for chunk in chunks {
            let mut feed = items.feed(chunk);
            while let Some(sale) = feed.next() {
                assert_eq!(feed.enclosing::<Value>(1).unwrap(), json!([]));
                seen.push(json!([sale.ok(), feed.enclosing::<Value>(2).unwrap()]));
            }
        }
        let shop = |name| json!({"name": name, "sales": []});
        assert_eq!(
            json!(seen),
            json!([[1, shop("a")], [2, shop("a")], [null, shop("c")], [30, shop("c")]])
        );
    }
}

#[test]
fn it_stays_with_the_last_item_while_the_search_goes_on() {
    let cut = SHOPS.iter().position(|&byte| byte == b'x').unwrap();
    let mut items = in_shops();
    assert_eq!(items.feed(&SHOPS[..cut]).count(), 2);
    assert_eq!(
        items.enclosing::<Value>(2).unwrap(),
        json!({"name": "a", "sales": [], "open": true})
    );
    assert_eq!(items.enclosing::<Vec<Shop>>(3).unwrap().len(), 3);
}

#[test]
fn it_outlives_its_document_and_a_bad_record() {
    let mut items = sales("$.sales[*]", Options::new().documents(Documents::Lines));
    assert_eq!(items.feed(b"{\"sales\": [1], \"name\": \"a\"}\n{\"name\": \"b\"}\n{").count(), 1);
    assert_eq!(items.enclosing::<Shop>(2).unwrap().name, "a");
    assert_eq!(
        items.feed(b"\"name\": \"c\", \"sales\": [2], \"x\": \"oo\n{\"name\": \"d\"").count(),
        2
    );
    assert_eq!(items.enclosing::<Value>(2).unwrap(), json!({"name": "c", "sales": []}));
}

#[test]
fn each_lack_has_its_reason_and_ends_nothing() {
    let refusal = |items: &Items<u8>, levels| {
        let error = items.enclosing::<Shop>(levels).unwrap_err();
        assert!(!error.is_fatal());
        error.to_string()
    };
    let plain = Items::<u8>::new("$[*]".parse().unwrap(), Options::new());
    assert_eq!(refusal(&plain, 1), "there is no envelope: it is kept only after `keep_envelope`");
    let mut items = in_shops();
    assert_eq!(items.feed(br#"{"shops": [{"name": 7, "sales": ["#).count(), 0);
    assert_eq!(refusal(&items, 1), "there is no such container: no item has been handed out");
    assert_eq!(items.feed(b"1,").count(), 1);
    for levels in [0, 5, usize::MAX] {
        let reason =
            "there is no such container: levels count from 1, and the last item lies 4 deep";
        assert_eq!(refusal(&items, levels), reason);
    }
    let misfit =
        "invalid type: integer `7`, expected a string, in the enclosing container at /name";
    assert_eq!(refusal(&items, 2), misfit);
    assert_eq!(items.feed(b"2]}]}").next().unwrap().unwrap(), 2);
}

#[test]
fn a_container_of_an_envelope_that_grew_too_long_is_an_error() {
    let mut items =
        sales("$.sales[*]", Options::new().documents(Documents::Lines).max_item_len(20));
    let line = b"{\"name\": \"a long name for a shop\", \"sales\": [1]}\n";
    for chunk in [&line[..], b"{\"name\": \"b\"}\n"] {
        items.feed(chunk).for_each(drop);
        assert_eq!(items.enclosing::<Shop>(2).unwrap_err().kind(), ErrorKind::ItemTooLong);
    }
}

#[test]
fn a_call_copies_only_its_container() {
    let shops = vec![r#"{"name": "a", "sales": [1]}"#; 5000].join(",");
    let mut items = in_shops();
    assert_eq!(items.feed(format!(r#"{{"shops": [{shops}"#).as_bytes()).count(), 5000);
    let heap =
        allocation_counter::measure(|| assert_eq!(items.enclosing::<Shop>(2).unwrap().name, "a"));
    assert!(heap.bytes_total < 500, "{heap:?}");
}
