typedef struct { void *database, *scratch; } hyperscan_regexp;

// hyperscan_load returns 0 if the library is missing. It must come first.
int hyperscan_load(void);
// hyperscan_compile returns NULL, or a message for the caller to free.
char *hyperscan_compile(const char *source, hyperscan_regexp *re);
void hyperscan_free(hyperscan_regexp *re);
// hyperscan_count returns the lines that match, or a negative error code. The
// text must end in a line break.
long hyperscan_count(hyperscan_regexp *re, const char *text, unsigned size);
