// The part of a database file that SQLite has mapped into memory.
#include <string.h>
#include "bridge.h"

enum { STEP = 1 << 12, LARGEST_STEP = 1 << 30 };

// Only SQLite's own VFS for Unix is known to lend its mapping at no cost.
static sqlite3_file *mappable_file(sqlite3 *db, const char *schema) {
  sqlite3_vfs *vfs = 0;
  sqlite3_file *file = 0;
  sqlite3_file_control(db, schema, SQLITE_FCNTL_VFS_POINTER, &vfs);
  sqlite3_file_control(db, schema, SQLITE_FCNTL_FILE_POINTER, &file);
  if (!vfs || strcmp(vfs->name, "unix") != 0 || !file || !file->methods) return 0;
  return file->methods->version >= 3 && file->methods->fetch ? file : 0;
}

// borrow returns the first size bytes, which stay mapped until they are returned.
static biscuit_mapping borrow(sqlite3_file *file, int size) {
  biscuit_mapping mapping = {file, 0, size};
  file->methods->fetch(file, 0, size, &mapping.bytes);
  return mapping;
}

void biscuit_return_mapping(biscuit_mapping mapping) {
  if (mapping.bytes) mapping.file->methods->unfetch(mapping.file, 0, mapping.bytes);
}

static int is_mapped(sqlite3_file *file, int size) {
  biscuit_mapping mapping = borrow(file, size);
  biscuit_return_mapping(mapping);
  return mapping.bytes != 0;
}

// biscuit_borrow_mapping gives no bytes unless at least so many are mapped. It is
// for a callback of a statement that reads the database. SQLite does not tell how
// much it has mapped, so this finds out by halving.
biscuit_mapping biscuit_borrow_mapping(sqlite3 *db, const char *schema, int least) {
  sqlite3_file *file = mappable_file(db, schema);
  if (!file || !is_mapped(file, least)) return (biscuit_mapping){0};
  int size = 0;
  for (int step = LARGEST_STEP; step >= STEP; step /= 2) {
    if (is_mapped(file, size + step)) size += step;
  }
  return borrow(file, size);
}
