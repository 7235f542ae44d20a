// Xapian, timed by itself. It reads a number of texts and then that many lines, and
// indexes them in the folder that its argument names. Each later line is a query. For
// the build and for each query it prints the nanoseconds and the number of rows.
#include <xapian.h>

#include <chrono>
#include <iostream>
#include <string>
#include <vector>

using Clock = std::chrono::steady_clock;

static void reply(Clock::time_point began, size_t rows) {
  auto took = std::chrono::duration_cast<std::chrono::nanoseconds>(Clock::now() - began);
  std::cout << took.count() << ' ' << rows << std::endl;
}

static void build(const std::string &folder, const std::vector<std::string> &texts) {
  Xapian::WritableDatabase draft(folder + ".draft", Xapian::DB_CREATE | Xapian::DB_NO_TERMLIST | Xapian::DB_NO_SYNC);
  Xapian::TermGenerator words;
  for (const auto &text : texts) {
    Xapian::Document document;
    words.set_document(document);
    words.index_text(text);
    draft.add_document(document);
  }
  draft.commit();
  draft.compact(folder);
}

int main(int, char **argv) {
  std::string line;
  std::getline(std::cin, line);
  std::vector<std::string> texts(std::stoul(line));
  for (auto &text : texts) std::getline(std::cin, text);
  auto began = Clock::now();
  build(argv[1], texts);
  reply(began, texts.size());

  Xapian::Database database(argv[1]);
  Xapian::QueryParser parser;
  parser.set_default_op(Xapian::Query::OP_AND);
  while (std::getline(std::cin, line)) {
    began = Clock::now();
    Xapian::Enquire enquire(database);
    enquire.set_query(parser.parse_query(line, Xapian::QueryParser::FLAG_PHRASE));
    reply(began, enquire.get_mset(0, 10).size());
  }
}
