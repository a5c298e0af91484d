// Prints each message of a ROS 2 recording as a line of JSON. It reads by the file's index, as a viewer does, and fails unless the
// file's own schema and ROS's definition of that type decode a message alike.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import rosmsg from "@foxglove/rosmsg";
import common from "@foxglove/rosmsg-msgs-common";
import serialization from "@foxglove/rosmsg2-serialization";
import { McapIndexedReader } from "@mcap/core";

const bytes = readFileSync(process.argv[2]);
const readable = {
  size: async () => BigInt(bytes.length),
  read: async (offset, size) => bytes.subarray(Number(offset), Number(offset + size)),
};
const file = await McapIndexedReader.Initialize({ readable });
assert.equal(file.header.profile, "ros2");

const readers = new Map();
for (const { id, name, encoding, data } of file.schemasById.values()) {
  assert.equal(encoding, "ros2msg");
  const standard = common.ros2humble[name.replace("/msg/", "/")];
  const definitions = [rosmsg.parse(new TextDecoder().decode(data), { ros2: true }), [standard, ...Object.values(common.ros2humble)]];
  readers.set(id, definitions.map((each) => new serialization.MessageReader(each)));
}

let count = 0n;
for await (const { channelId, logTime, data } of file.readMessages()) {
  const { topic, schemaId, metadata } = file.channelsById.get(channelId);
  const [message, asStandard] = readers.get(schemaId).map((reader) => reader.readMessage(data));
  assert.deepEqual(message, asStandard);
  const line = { topic, agent: metadata.get("agent"), seconds: Number(logTime / 1000n) / 1e6, message };
  console.log(JSON.stringify(line, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));
  count++;
}

assert.equal(count, file.statistics.messageCount);
