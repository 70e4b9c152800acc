import { expect, it } from "vitest";
import { request } from "../support/client.ts";

function dryRun(nameInHex, options = "") {
  const parts = ["portion,time,state\n", Buffer.from(nameInHex, "hex"), ",2025-03-14T09:00:00Z,up\n"];
  const body = Uint8Array.from(Buffer.concat(parts.map((part) => Buffer.from(part))));
  return request(`/webhooks/samples?dryRun=true&${options}`, { body });
}

// The bytes are from Python's codecs.
it.each([
  ["shift_jis", "札幌", "8e449679"],
  ["shift_jis", "東京", "938c8b9e"],
  ["shift_jis", "大阪DC", "91e58de34443"],
  ["shift_jis", "仙台-1", "90e591e42d31"],
  ["shift_jis", "さいたま", "82b382a282bd82dc"],
  ["shift_jis", "福岡", "959f89aa"],
  ["gbk", "北京", "b1b1bea9"],
  ["gbk", "华北", "bbaab1b1"],
  ["gbk", "沪", "bba6"],
  ["big5", "台北", "a578a55f"],
  ["big5", "台中", "a578a4a4"],
  ["big5", "中山", "a4a4a473"],
  ["euc-kr", "서울", "bcadbfef"],
  ["euc-kr", "부산", "bacebbea"],
])("refuses the %s name %s, and names the encoding that reads it", async (encoding, name, bytes) => {
  const { status, json } = await dryRun(bytes);
  expect([status, json.detail]).toEqual([
    422,
    expect.stringContaining(`encoding=${encoding} reads "${name.split("-")[0]}"`),
  ]);
  expect((await dryRun(bytes, `encoding=${encoding}`)).json.preview[0].portion).toBe(name);
});

it.each([
  ["Genève", "47656ee87665"],
  ["étés", "e974e973"],
  ["AÇÃO", "41c7c34f"],
  ["Hyvinkää", "487976696e6be4e4"],
  ["Ääni", "c4e46e69"],
  ["ÅRÄT", "c552c454"],
  ["Šašek", "8a619a656b"],
  ["ŠIŠKA", "8a498a4b41"],
  ["A–B–C", "4196429643"],
  ["Köln–Münster", "4bf66c6e964dfc6e73746572"],
  ["rock’n’roll", "726f636b926e92726f6c6c"],
  ["l’été", "6c92e974e9"],
  ["“A”s", "93419473"],
  ["Œuvre", "8c75767265"],
  ["5µs", "35b573"],
  ["20°C", "3230b043"],
  ["«Öl»", "abd66cbb"],
  ["½°", "bdb0"],
])("reads %s in Windows-1252", async (name, bytes) => {
  expect((await dryRun(bytes)).json.preview?.[0].portion).toBe(name);
});
