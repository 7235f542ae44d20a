// The filter in front of the application's authorizer. See authorizer.go.
#include <string.h>
#include "authorizer.h"

enum { ALLOW = 0, DENY = 1, CREATE_TEMP_TRIGGER = 5, CREATE_TRIGGER = 7, INSERT = 18 };

typedef int authorizer(void *, int, const char *, const char *, const char *, const char *);

int sqlite3_set_authorizer(sqlite3 *, authorizer *, void *);
int sqlite3_strnicmp(const char *, const char *, int);

// go-sqlite3 exports this function, which calls the Go function behind a handle.
authorizer authorizerTrampoline;

static int is_helper(const char *name) {
  static const char prefix[] = "_biscuit_";
  return name && sqlite3_strnicmp(name, prefix, sizeof prefix - 1) == 0;
}

// SQLite passes as the context the name of a trigger, but also of a view or a
// common table, which any statement can choose. Only a trigger can insert, and
// each of ours starts by inserting into its log. So that request shows which copy
// of the name is the trigger's, and the rest are known by its address.
static int is_in_our_trigger(biscuit_filter *filter, int action, const char *table, const char *context) {
  if (action == INSERT && is_helper(context) && is_helper(table)) filter->trigger = context;
  if (context != filter->trigger) filter->trigger = 0;
  return filter->trigger != 0;
}

static int authorize(void *state, int action, const char *first, const char *second, const char *schema, const char *context) {
  biscuit_filter *filter = state;
  filter->called = 1;
  if (is_in_our_trigger(filter, action, first, context) || filter->hidden) return ALLOW;
  // A trigger with such a name could pass for one of ours.
  if ((action == CREATE_TRIGGER || action == CREATE_TEMP_TRIGGER) && is_helper(first)) return DENY;
  return authorizerTrampoline(filter->application, action, first, second, schema, context);
}

// The filter is installed unless SQLite compiles a statement without calling it.
static int is_installed(sqlite3 *db, biscuit_filter *filter) {
  sqlite3_stmt *probe;
  filter->called = 0;
  filter->hidden++;
  sqlite3_prepare_v2(db, "SELECT 1", -1, &probe, 0);
  sqlite3_finalize(probe);
  filter->hidden--;
  return filter->called;
}

// Installing expires every prepared statement, so it is done only when needed.
// An equal handle does not show that: a new one may have the address of an old one.
void biscuit_install_filter(sqlite3 *db, biscuit_filter *filter, void *application) {
  if (filter->application == application && is_installed(db, filter)) return;
  filter->application = application;
  filter->trigger = 0;
  sqlite3_set_authorizer(db, authorize, filter);
}

int biscuit_ask_application(biscuit_filter *filter, int action, const char *first, const char *second, const char *schema) {
  return authorizerTrampoline(filter->application, action, first, second, schema, 0);
}
