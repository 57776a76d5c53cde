# A plugin needs only the header in hybvp/, and links no library of hybvp's.
CFLAGS ?= -O2 -g -Wall -Wextra
HYBVP ?= hybvp

@NAME@.so: @NAME@.c hybvp/plugin.h
	$(CC) -I. $(CPPFLAGS) $(CFLAGS) -shared -fPIC $(LDFLAGS) -o $@ @NAME@.c -lm

check: @NAME@.so
	$(HYBVP) check @NAME@.yaml

solve: @NAME@.so
	$(HYBVP) solve @NAME@.yaml

clean:
	rm -f @NAME@.so

.PHONY: check solve clean
