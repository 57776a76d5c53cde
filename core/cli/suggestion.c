#include "core/cli/suggestion.h"

#include <string.h>
#include <strings.h>

enum {
    MOST_SLIPS = 2
};

/* Whether `slips` letters dropped, added, changed or swapped can turn one text into the other. */
static int within(const char *typed, const char *name, size_t slips)
{
    while (*typed && strncasecmp(typed, name, 1) == 0) {
        typed++;
        name++;
    }
    if (!*typed || !*name)
        return strlen(typed) + strlen(name) <= slips;
    if (slips-- == 0)
        return 0;
    return within(typed + 1, name, slips) || within(typed, name + 1, slips) ||
           within(typed + 1, name + 1, slips) ||
           (typed[0] == name[1] && typed[1] == name[0] && within(typed + 2, name + 2, slips));
}

void hv_suggestion_consider(hv_nearest_word *suggestion, const char *name)
{
    size_t length = strlen(suggestion->word);
    int abbreviates = length >= 3 && strncasecmp(suggestion->word, name, length) == 0;
    for (size_t slips = 0; slips <= MOST_SLIPS && 2 * slips < length + 1; slips++) {
        if (suggestion->nearest && slips >= suggestion->distance)
            return;
        if (within(suggestion->word, name, slips) || (abbreviates && slips == 1)) {
            suggestion->nearest = name;
            suggestion->distance = slips;
        }
    }
}
