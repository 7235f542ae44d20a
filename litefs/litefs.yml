# One node of the cluster. LiteFS fills in the variables, which ./cluster sets.
fuse:
  dir: "${NODE_DIR}/mnt"

data:
  dir: "${NODE_DIR}/data"

# The API has no authentication, so it listens on loopback only.
http:
  addr: "127.0.0.1:${NODE_PORT}"

# A static lease names the primary once and for all, and needs no Consul.
lease:
  type: "static"
  candidate: ${NODE_IS_PRIMARY}
  hostname: "primary"
  advertise-url: "http://127.0.0.1:${LITEFS_PORT}"

exit-on-error: true
