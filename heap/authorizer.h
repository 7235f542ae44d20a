// What Go and C share of the filter in front of the application's authorizer.
#ifndef BISCUIT_AUTHORIZER_H
#define BISCUIT_AUTHORIZER_H

#include "sqlite.h"

typedef struct {
  void *application;   // go-sqlite3's handle of the application's callback
  int hidden;          // how many of the engine's own statements are running
  int called;          // SQLite has called the filter
  const char *trigger; // SQLite's own copy of the name of our trigger that it is compiling
} biscuit_filter;

void biscuit_install_filter(sqlite3 *, biscuit_filter *, void *application);
int biscuit_ask_application(biscuit_filter *, int action, const char *first, const char *second, const char *schema);

#endif
