// The seam between the console and the place it runs in: a browser tab or the desktop app.

/** One event of the server's stream, with its JSON data parsed. */
export interface LiveEvent {
  type: string;
  data: unknown;
}

export type Connection = "connecting" | "live" | "offline";

export interface Session {
  /** The server's base URL. Null when the desktop app has not been given one yet. */
  serverUrl: string | null;
  signedIn: boolean;
  /** "memory" means that there is no keychain, so the sign-in ends when the app quits. */
  tokenStore: "cookie" | "keychain" | "memory";
}

export interface Listener {
  onEvent(event: LiveEvent): void;
  onConnection(state: Connection): void;
  /** The server ended the sign-in. */
  onSignedOut(): void;
  /**
   * The person clicked a native alert. `route` is a console route such as `/incidents/<id>`; if it
   * ends in `?organization=<id or slug>`, the console switches to that organization.
   */
  onNavigate(route: string): void;
}

/** Times of day such as `22:00` on this computer's clock. They may span midnight. */
export interface QuietHours {
  from: string;
  until: string;
}

/** How the desktop app behaves on this computer, whoever is signed in. */
export interface Preferences {
  startAtLogin: boolean;
  sound: boolean;
  quietHours: QuietHours | null;
  mutedUntil: string | null;
}

/** Muting for 0 minutes unmutes. */
export type PreferenceChange =
  | { startAtLogin: boolean }
  | { sound: boolean }
  | { quietHours: QuietHours | null }
  | { muteMinutes: number };

/** What only the desktop app can do. */
export interface Desktop {
  preferences(): Promise<Preferences>;
  change(change: PreferenceChange): Promise<Preferences>;
  /** Calls back when the tray changes a preference or a mute ends. Returns a function that stops. */
  onChange(callback: () => void): () => void;
  showTestAlert(): Promise<void>;
  /** The name of the identity provider of the server at a typed address, which is not chosen by this. */
  ssoProvider(address: string): Promise<string | null>;
}

/** The verifier and the server's one-time code stay with the platform. Errors can be shown. */
export interface SingleSignOn {
  /**
   * Sends the person to the provider, and gives true once they are back. False if they cancelled,
   * and in a browser, where the tab itself leaves and the console starts anew on its return.
   */
  authorize(): Promise<boolean>;
  /** Whether the console was started by such a return. */
  hasReturned(): boolean;
  /** Signs in, with the second factor's code if that was asked for. The reply is that of a login. */
  redeem(code?: string): Promise<Response>;
  cancel(): Promise<void>;
}

export interface Platform {
  readonly kind: "web" | "desktop";
  /** Null in a browser. */
  readonly desktop: Desktop | null;
  readonly sso: SingleSignOn;
  /** Restores a saved sign-in. A server that cannot be reached does not sign anyone out. */
  session(): Promise<Session>;
  /**
   * Desktop only. Accepts what people type (`status.example.com`), checks that a Belfry server
   * answers there and saves it. Rejects with an Error whose message can be shown.
   */
  chooseServer(address: string): Promise<Session>;
  /**
   * Sends an API request; only the path and query of its URL count. Adds the access token and
   * renews it when needed. Register and log in start the sign-in, log out ends it, and the
   * tokens in their replies are the platform's business. Rejects when the server is unreachable.
   * The request's headers are passed on: `X-Organization` holds the chosen organization's id.
   */
  fetch(request: Request): Promise<Response>;
  /**
   * Follows one organization's event stream while signed in, and returns a function that stops.
   * With null (the person is in none, or the plan has paused them there) the listener needs no
   * events or connection states, but still hears of sign-outs and clicked alerts.
   */
  listen(listener: Listener, organizationId: string | null): () => void;
  /** Opens an http(s) link in the person's browser. */
  openExternal(url: string): Promise<void>;
  /**
   * Hands the person a text file. A browser downloads it and gives null. The desktop app writes it
   * into the Downloads folder, never over another file, and gives its path.
   */
  saveFile(name: string, text: string): Promise<string | null>;
}
