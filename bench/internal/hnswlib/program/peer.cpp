// Builds an hnswlib index, and then answers orders until its input ends. Numbers
// are 64-bit integers and elements are floats, in the machine's byte order.
//
//   in                                      out
//   cosine, dims, rows, m, ef_construction,
//     threads, the vectors                  nanoseconds, bytes
//   0, a byte for each row: 1 if it passes
//   1, ef, k, queries, the vectors          for each: nanoseconds, k rows (-1 for none)
//
// An ef of zero asks for an exact scan of the rows that pass.

#include <hnswlib/hnswlib.h>

#include <atomic>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <thread>

namespace {

using Hits = std::priority_queue<std::pair<float, hnswlib::labeltype>>;

template <typename T>
std::vector<T> get(size_t count) {
  std::vector<T> values(count);
  if (fread(values.data(), sizeof(T), count, stdin) != count) exit(0);
  return values;
}

int64_t number() { return get<int64_t>(1)[0]; }

void put(int64_t n) { fwrite(&n, sizeof n, 1, stdout); }

int64_t now() {
  return std::chrono::nanoseconds(std::chrono::steady_clock::now().time_since_epoch()).count();
}

class Peer {
 public:
  void build() {
    cosine = number(), dims = number(), rows = number();
    int64_t m = number(), efConstruction = number(), threads = number();
    vectors = get<float>(rows * dims);
    if (cosine) {
      space = std::make_unique<hnswlib::InnerProductSpace>(dims);
    } else {
      space = std::make_unique<hnswlib::L2Space>(dims);
    }
    int64_t began = now();
    graph = std::make_unique<hnswlib::HierarchicalNSW<float>>(space.get(), rows, m, efConstruction);
    add(0);
    std::atomic<size_t> next{1};
    std::vector<std::thread> crew;
    while (threads--) {
      crew.emplace_back([&] {
        for (size_t row; (row = next++) < rows;) add(row);
      });
    }
    for (auto &thread : crew) thread.join();
    put(now() - began);
    put(bytes());
    hidden.assign(rows, false);
  }

  // Version 0.6 has no filters. Later ones treat a row that fails as a deleted one.
  void filter() {
    auto passes = get<char>(rows);
    passing.clear();
    for (size_t row = 0; row < rows; row++) {
      if (passes[row]) passing.push_back(row);
      if (passes[row] && hidden[row]) graph->unmarkDelete(row);
      if (!passes[row] && !hidden[row]) graph->markDelete(row);
      hidden[row] = !passes[row];
    }
  }

  void search() {
    size_t ef = number(), k = number(), count = number();
    auto queries = get<float>(count * dims);
    graph->setEf(ef);
    for (size_t i = 0; i < count; i++) {
      float *query = &queries[i * dims];
      std::vector<int64_t> found(k, -1);
      int64_t began = now();
      normalize(query);
      for (Hits hits = ef ? graph->searchKnn(query, k) : scan(query, k); !hits.empty(); hits.pop()) {
        found[hits.size() - 1] = hits.top().second;
      }
      put(now() - began);
      for (int64_t row : found) put(row);
    }
  }

 private:
  void normalize(float *v) const {
    if (!cosine) return;
    float square = 0;
    for (size_t i = 0; i < dims; i++) square += v[i] * v[i];
    float scale = 1 / std::sqrt(square);
    for (size_t i = 0; i < dims; i++) v[i] *= scale;
  }

  void add(size_t row) {
    normalize(&vectors[row * dims]);
    graph->addPoint(&vectors[row * dims], row);
  }

  // Only vectors and links count, not the locks or the table of labels.
  int64_t bytes() const {
    int64_t total = rows * graph->size_data_per_element_;
    for (int level : graph->element_levels_) total += level * graph->size_links_per_element_;
    return total;
  }

  Hits scan(const float *query, size_t k) const {
    auto distance = space->get_dist_func();
    void *length = space->get_dist_func_param();
    Hits hits;
    for (size_t row : passing) {
      float d = distance(query, &vectors[row * dims], length);
      if (hits.size() == k && d >= hits.top().first) continue;
      hits.emplace(d, row);
      if (hits.size() > k) hits.pop();
    }
    return hits;
  }

  bool cosine;
  size_t dims, rows;
  std::vector<float> vectors;
  std::vector<bool> hidden;
  std::vector<size_t> passing;
  std::unique_ptr<hnswlib::SpaceInterface<float>> space;
  std::unique_ptr<hnswlib::HierarchicalNSW<float>> graph;
};

}  // namespace

int main() {
  Peer peer;
  peer.build();
  for (;;) {
    fflush(stdout);
    number() ? peer.search() : peer.filter();
  }
}
