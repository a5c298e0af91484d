// Prints each MAVLink message of a file as a line of JSON. A frame with a wrong checksum is left out, and NaN becomes null.
import { createReadStream } from "node:fs";
import mavlink from "node-mavlink";

const kinds = { ...mavlink.minimal.REGISTRY, ...mavlink.common.REGISTRY };
const packets = createReadStream(process.argv[2]).pipe(new mavlink.MavLinkPacketSplitter()).pipe(new mavlink.MavLinkPacketParser());
for await (const { header, protocol, payload } of packets) {
  const kind = kinds[header.msgid];
  const message = { name: kind.MSG_NAME, system: header.sysid, component: header.compid, ...protocol.data(payload, kind) };
  console.log(JSON.stringify(message, (_, value) => (typeof value === "bigint" ? Number(value) : value)));
}
