import { expect, test } from "vitest";
import { exposedHost } from "./exposedHost";

test.each([
  ["http://status.example.com", "status.example.com"],
  [" HTTP://192.168.1.4:8080/pages", "192.168.1.4:8080"],
  ["http://127.0.0.1.example.com", "127.0.0.1.example.com"],
  ["http://localhost.example.com", "localhost.example.com"],
])("%s is exposed", (address, host) => {
  expect(exposedHost(address)).toBe(host);
});

test.each([
  null,
  "http://",
  "status.example.com",
  "https://status.example.com",
  "http://localhost:8080",
  "http://127.0.0.2",
  "http://[::1]:8080",
])("%s is not", (address) => {
  expect(exposedHost(address)).toBeNull();
});
