/* The archive's file system callbacks, on Zephyr's API. */

#include <string.h>

#include <zephyr/fs/fs.h>

#include "archive/archive.h"

static struct fs_file_t files[2];
/* Holds a whole file name, which is too much for the stack. */
static struct fs_dirent entry;

static int outcome(ssize_t result)
{
	switch (result) {
	case -ENOENT:
		return FK_ERR_NOT_FOUND;
	case -ENOSPC:
		return FK_ERR_DISK_FULL;
	default:
		return MIN(result, 0);
	}
}

/* Other calls log a missing path as an error, and the archive often asks for one. */
static int find(const char *path)
{
	return fs_stat(path, &entry);
}

static int open_file(void *context, const char *path, uint8_t access, void **opened)
{
	struct fs_file_t *file = &files[files[0].mp != NULL];
	fs_mode_t mode = access == FK_FILE_READ ? FS_O_READ : FS_O_RDWR;
	int result = access == FK_FILE_CREATE ? 0 : find(path);

	if (result == 0) {
		fs_file_t_init(file);
		result = fs_open(file, path, mode | (access == FK_FILE_CREATE ? FS_O_CREATE : 0));
	}
	*opened = file;
	return outcome(result);
}

static void close_file(void *context, void *file)
{
	/* A close that fails has still released the file, but leaves it marked as open. */
	fs_close(file);
	fs_file_t_init(file);
}

static int file_length(void *context, void *file, uint32_t *length)
{
	int result = fs_seek(file, 0, FS_SEEK_END);
	off_t end = result != 0 ? result : fs_tell(file);

	*length = end;
	return outcome(MIN(end, 0));
}

static int read_file(void *context, void *file, uint32_t offset, void *data, size_t length,
		     size_t *count)
{
	int result = fs_seek(file, offset, FS_SEEK_SET);
	ssize_t read = result != 0 ? result : fs_read(file, data, length);

	*count = read;
	return outcome(read);
}

static int write_file(void *context, void *file, uint32_t offset, const void *data, size_t length)
{
	int result = fs_seek(file, offset, FS_SEEK_SET);
	ssize_t written = result != 0 ? result : fs_write(file, data, length);

	/* FAT tells of a full disk by writing less. */
	return written >= 0 && (size_t)written < length ? FK_ERR_DISK_FULL : outcome(written);
}

static int truncate_file(void *context, void *file, uint32_t length)
{
	return outcome(fs_truncate(file, length));
}

static int sync_file(void *context, void *file)
{
	return outcome(fs_sync(file));
}

static int create_directory(void *context, const char *path)
{
	int result = find(path);

	return outcome(result == -ENOENT ? fs_mkdir(path) : result);
}

static int list(void *context, const char *path, fk_files_visit_t visit, void *visitor)
{
	struct fs_dir_t directory;
	int result = find(path);

	fs_dir_t_init(&directory);
	if (result != 0 || (result = fs_opendir(&directory, path)) != 0) {
		return outcome(result);
	}
	while ((result = fs_readdir(&directory, &entry)) == 0 && entry.name[0] != '\0') {
		visit(visitor, entry.name, entry.size);
	}
	fs_closedir(&directory);
	return outcome(result);
}

/* The longest mount point that leads to `path`. */
static const char *volume_of(const char *path)
{
	const char *volume = NULL;
	const char *name;

	for (int index = 0; fs_readmount(&index, &name) == 0;) {
		size_t length = strlen(name);

		if (strncmp(path, name, length) == 0 && path[length] == '/' &&
		    (volume == NULL || length > strlen(volume))) {
			volume = name;
		}
	}
	return volume;
}

static int rename_file(void *context, const char *from, const char *to)
{
	/* fs_rename() compares only as far as the first name goes, and takes /lfs2 for /lfs. */
	return volume_of(from) != volume_of(to) ? FK_FILE_OTHER_VOLUME
						: outcome(fs_rename(from, to));
}

static int remove_path(void *context, const char *path)
{
	int result = find(path);

	return outcome(result != 0 ? result : fs_unlink(path));
}

const fk_files_t fk_zephyr_files = {
	.open = open_file,
	.close = close_file,
	.length = file_length,
	.read = read_file,
	.write = write_file,
	.truncate = truncate_file,
	.sync = sync_file,
	.create_directory = create_directory,
	.list = list,
	.rename = rename_file,
	.remove = remove_path,
};
