/* The archive's file system on POSIX, with faults on demand. It leaves out syncing directories. */

#ifndef POSIX_FILES_H_
#define POSIX_FILES_H_

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include <flashkeep/flashkeep.h>

static struct {
	int open_files;
	/* While not 0, a write stores half its bytes and returns this. */
	int write_failure;
	/* Called at the start of every sync, if set. */
	void (*on_sync)(void);
} posix;

#define DESCRIPTOR(file) ((int)(intptr_t)(file))

static int posix_result(long result)
{
	return result >= 0 ? FK_OK : errno == ENOENT ? FK_ERR_NOT_FOUND : -errno;
}

static int posix_open(void *context, const char *path, uint8_t access, void **file)
{
	int flags = access == FK_FILE_READ ? O_RDONLY : O_RDWR;
	int descriptor =
		open(path, flags | (access == FK_FILE_CREATE ? O_CREAT | O_EXCL : 0), 0600);

	(void)context;
	posix.open_files += descriptor >= 0;
	*file = (void *)(intptr_t)descriptor;
	return posix_result(descriptor);
}

static void posix_close(void *context, void *file)
{
	(void)context;
	posix.open_files--;
	close(DESCRIPTOR(file));
}

static int posix_length(void *context, void *file, uint32_t *length)
{
	off_t end = lseek(DESCRIPTOR(file), 0, SEEK_END);

	(void)context;
	*length = (uint32_t)end;
	return posix_result(end);
}

static int posix_read(void *context, void *file, uint32_t offset, void *data, size_t length,
		      size_t *count)
{
	ssize_t result = pread(DESCRIPTOR(file), data, length, offset);

	(void)context;
	*count = (size_t)result;
	return posix_result(result);
}

static int posix_write(void *context, void *file, uint32_t offset, const void *data, size_t length)
{
	size_t count = posix.write_failure != 0 ? length / 2 : length;

	(void)context;
	return pwrite(DESCRIPTOR(file), data, count, offset) == (ssize_t)count ? posix.write_failure
									       : -EIO;
}

static int posix_truncate(void *context, void *file, uint32_t length)
{
	(void)context;
	return posix_result(ftruncate(DESCRIPTOR(file), length));
}

static int posix_sync(void *context, void *file)
{
	(void)context;
	if (posix.on_sync != NULL) {
		posix.on_sync();
	}
	return posix_result(fsync(DESCRIPTOR(file)));
}

static int posix_create_directory(void *context, const char *path)
{
	(void)context;
	return mkdir(path, 0700) == 0 || errno == EEXIST ? FK_OK : posix_result(-1);
}

static int posix_list(void *context, const char *path, fk_files_visit_t visit, void *visitor)
{
	DIR *directory = opendir(path);
	struct stat status;

	(void)context;
	if (directory == NULL) {
		return posix_result(-1);
	}
	for (struct dirent *entry; (entry = readdir(directory)) != NULL;) {
		if (fstatat(dirfd(directory), entry->d_name, &status, 0) == 0) {
			visit(visitor, entry->d_name, (uint64_t)status.st_size);
		}
	}
	return posix_result(closedir(directory));
}

/* Databases whose names start with different letters count as different volumes. */
static int posix_rename(void *context, const char *from, const char *to)
{
	(void)context;
	return from[0] != to[0] ? FK_FILE_OTHER_VOLUME : posix_result(rename(from, to));
}

static int posix_remove(void *context, const char *path)
{
	(void)context;
	return posix_result(remove(path));
}

static const fk_files_t posix_files = {
	.open = posix_open,
	.close = posix_close,
	.length = posix_length,
	.read = posix_read,
	.write = posix_write,
	.truncate = posix_truncate,
	.sync = posix_sync,
	.create_directory = posix_create_directory,
	.list = posix_list,
	.rename = posix_rename,
	.remove = posix_remove,
};

#endif /* POSIX_FILES_H_ */
