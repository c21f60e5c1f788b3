//! The same contenders under criterion, for following one of them across a change.

use std::path::Path;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use jsonrill_bench::documents::{Document, Model, Visit, visit_all};
use jsonrill_bench::{typed, untyped};

struct Groups<'a>(&'a mut Criterion);

impl Visit for Groups<'_> {
    fn visit<T: Model>(&mut self, document: Document) {
        let mut group = self.0.benchmark_group(document.name);
        group.throughput(Throughput::BytesDecimal(document.bytes.len() as u64));
        let contests =
            [typed::contest::<T>(document)].into_iter().chain(untyped::contests(document));
        for contest in contests {
            let query = contest.query.map_or(String::new(), |query| format!(" {query:?}"));
            for contender in contest.contenders {
                group.bench_function(contender.name.to_owned() + &query, |it| {
                    it.iter(&contender.run)
                });
            }
        }
    }
}

fn layers(criterion: &mut Criterion) {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/corpus");
    visit_all(&corpus, &mut Groups(criterion));
}

criterion_group!(benches, layers);
criterion_main!(benches);
