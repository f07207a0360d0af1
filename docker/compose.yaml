# A BMv2 switch, and an audit that watches it. From the root of the repository:
#
#     PROJECT=$PWD/examples/congestion docker compose -f docker/compose.yaml up
#
# The switch starts with no program. Your controller loads one, and its entries, through
# 127.0.0.1:9559; the audit says so until then, and afterwards prints each change.
services:
  switch:
    image: ${BMV2_IMAGE:-docker.io/p4lang/behavioral-model:latest}
    command: [simple_switch_grpc, --no-p4, --device-id, "0", --, --grpc-server-addr, "0.0.0.0:9559"]
    ports:
      - 127.0.0.1:9559:9559

  audit:
    image: p4ifc
    build:
      context: ..
      dockerfile: docker/Dockerfile
    depends_on: [switch]
    volumes:
      - ${PROJECT:-../examples/congestion}:/project:ro
    command:
      - audit
      - ${PROGRAM:-main.p4}
      - --policy=${POLICY:-policy.ifc}
      - --switch=switch:9559
      - --device-id=0
      - --watch=5s
