/* Every result has a text of its own and an errno value. */

#include <limits.h>
#include <string.h>

#include <flashkeep/to_errno.h>

#include "support/check.h"

static bool is_known(int result)
{
	return strcmp(fk_strerror(result), "unknown error") != 0;
}

static void texts_are_distinct(void)
{
	for (int result = FK_ERR_IO; result > -2000; result--) {
		for (int other = FK_ERR_IO; is_known(result) && other > result; other--) {
			CHECK(strcmp(fk_strerror(result), fk_strerror(other)) != 0);
		}
	}
	CHECK(strcmp(fk_strerror(FK_OK), "success") == 0);
	CHECK(strcmp(fk_strerror(FK_ERR_BLANK), "the medium is blank") == 0);
	CHECK(!is_known(INT_MIN) && !is_known(1) && !is_known(-EIO));
}

static void results_with_a_text_are_those_with_an_errno(void)
{
	for (int result = -1; result > -2000; result--) {
		CHECK(is_known(result) == (fk_to_errno(result) != result));
	}
	CHECK(fk_to_errno(FK_OK) == 0);
	CHECK(fk_to_errno(FK_ERR_NOT_FOUND) == -ENOENT);
	CHECK(fk_to_errno(FK_ERR_FULL) == -ENOSPC);
}

int main(void)
{
	RUN(texts_are_distinct);
	RUN(results_with_a_text_are_those_with_an_errno);
	return check_summary();
}
