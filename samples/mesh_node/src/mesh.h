#ifndef MESH_H_
#define MESH_H_

/* Rejoins the network that the settings describe, or waits for a provisioner. */
int mesh_start(void);

#endif
