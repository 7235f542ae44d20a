#include <dlfcn.h>
#include <string.h>

#include "hyperscan.h"

// These declarations follow the interface of version 5.
enum { FLAG_MULTILINE = 4, FLAG_UTF8 = 32, MODE_BLOCK = 1 };
typedef struct { char *message; int expression; } compile_error;
typedef int (*match_handler)(unsigned id, unsigned long long from, unsigned long long to, unsigned flags, void *context);

static int (*compile)(const char *, unsigned flags, unsigned mode, const void *platform, void **database, compile_error **);
static int (*free_compile_error)(compile_error *);
static int (*free_database)(void *);
static int (*alloc_scratch)(const void *database, void **scratch);
static int (*free_scratch)(void *);
static int (*scan)(const void *database, const char *, unsigned size, unsigned flags, void *scratch, match_handler, void *context);

int hyperscan_load(void) {
  void *library = dlopen("libhs.so.5", RTLD_NOW);
  if (!library) library = dlopen("libhs.5.dylib", RTLD_NOW);
  if (!library) return 0;
  compile = dlsym(library, "hs_compile");
  free_compile_error = dlsym(library, "hs_free_compile_error");
  free_database = dlsym(library, "hs_free_database");
  alloc_scratch = dlsym(library, "hs_alloc_scratch");
  free_scratch = dlsym(library, "hs_free_scratch");
  scan = dlsym(library, "hs_scan");
  return compile && free_compile_error && free_database && alloc_scratch && free_scratch && scan;
}

char *hyperscan_compile(const char *source, hyperscan_regexp *re) {
  compile_error *error;
  if (compile(source, FLAG_MULTILINE | FLAG_UTF8, MODE_BLOCK, 0, &re->database, &error) != 0) {
    char *message = strdup(error->message);
    free_compile_error(error);
    return message;
  }
  if (alloc_scratch(re->database, &re->scratch) != 0) {
    free_database(re->database);
    return strdup("no room for scratch space");
  }
  return 0;
}

void hyperscan_free(hyperscan_regexp *re) {
  free_scratch(re->scratch);
  free_database(re->database);
}

typedef struct {
  const char *text, *end;
  const char *uncounted; // the start of the line after the last that matched
  long lines;
} tally;

// Matches come in the order of their ends.
static int count_line(unsigned id, unsigned long long from, unsigned long long to, unsigned flags, void *context) {
  tally *t = context;
  const char *match_end = t->text + to;
  if (match_end >= t->uncounted && match_end < t->end) {
    t->lines++;
    t->uncounted = (const char *)memchr(match_end, '\n', t->end - match_end) + 1;
  }
  return 0;
}

long hyperscan_count(hyperscan_regexp *re, const char *text, unsigned size) {
  tally t = {text, text + size, text, 0};
  int code = scan(re->database, text, size, 0, re->scratch, count_line, &t);
  return code != 0 ? code : t.lines;
}
