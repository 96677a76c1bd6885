#ifndef BR24G1M_EMUL_HOST_FILE_H_
#define BR24G1M_EMUL_HOST_FILE_H_

/* Maps a file, padded with 0xFF to `size`; without a path, blank memory. Exits on failure. */
void *br24g1m_host_map(const char *path, unsigned long size);

#endif
