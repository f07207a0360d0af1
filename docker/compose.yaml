# A BMv2 switch behind a guard, and an audit that watches it. From the root of the repository:
#
#     PROJECT=$PWD/examples/congestion docker compose -f docker/compose.yaml up
#
# The switch starts with no program. Your controller loads one, and its entries, through the
# guard at 127.0.0.1:9559. The switch's own ports are not published.
services:
  switch:
    image: ${BMV2_IMAGE:-docker.io/p4lang/behavioral-model:latest}
    command: [simple_switch_grpc, --no-p4, --device-id, "0", --, --grpc-server-addr, "0.0.0.0:9559"]

  guard:
    image: p4ifc
    build: &build
      context: ..
      dockerfile: docker/Dockerfile
    depends_on: [switch]
    restart: on-failure
    volumes: &project
      - ${PROJECT:-../examples/congestion}:/project:ro
    # It warns that it listens without TLS. The port is published only on the host's loopback.
    ports:
      - 127.0.0.1:9559:9560
    command:
      - guard
      - ${PROGRAM:-main.p4}
      - --policy=${POLICY:-policy.ifc}
      - --switch=switch:9559
      - --device-id=0
      - --listen=0.0.0.0:9560
      - --watch=30s

  audit:
    image: p4ifc
    build: *build
    depends_on: [switch]
    volumes: *project
    command:
      - audit
      - ${PROGRAM:-main.p4}
      - --policy=${POLICY:-policy.ifc}
      - --switch=switch:9559
      - --device-id=0
      - --watch=5s
