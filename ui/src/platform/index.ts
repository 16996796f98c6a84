// Picks the platform that the console is running on.
import { isTauri } from "@tauri-apps/api/core";
import { createDesktopPlatform } from "./desktop";
import type { Platform } from "./types";
import { createWebPlatform } from "./web";

export const platform: Platform = isTauri() ? createDesktopPlatform() : createWebPlatform();
