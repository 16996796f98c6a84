// How the desktop app alerts on this computer. A browser has none of this.
import "./desktop.css";
import { Button } from "../../components/Button";
import { Checkbox } from "../../components/form/fields";
import { Row, Rows } from "../../components/List";
import { Loaded } from "../../components/Loaded";
import { Section } from "../../components/Screen";
import { Tag } from "../../components/Status";
import { useAction } from "../../components/useAction";
import { formatTime } from "../../format/time";
import { platform } from "../../platform";
import type { Desktop } from "../../platform/types";
import { QuietHoursFields } from "./QuietHoursFields";
import { usePreferences } from "./usePreferences";

export function DesktopSettings() {
  return platform.desktop && <Settings desktop={platform.desktop} />;
}

function Settings({ desktop }: { desktop: Desktop }) {
  const { query, change } = usePreferences(desktop);
  const test = useAction(desktop.showTestAlert);

  return (
    <Section title="Alerts on this computer">
      <Loaded query={query}>
        {({ startAtLogin, sound, quietHours, mutedUntil }) => (
          <>
            <div className="card padded form">
              <Checkbox
                name="start_at_login"
                label="Start at login"
                hint="Belfry starts in the background, so a restart does not leave you uncovered."
                value={startAtLogin}
                onChange={(isOn) => change({ startAtLogin: isOn })}
              />
              <Checkbox
                name="sound"
                label="Play a sound"
                hint="For pages and for major and critical incidents."
                value={sound}
                onChange={(isOn) => change({ sound: isOn })}
              />
              <QuietHoursFields
                value={quietHours}
                onChange={(hours) => change({ quietHours: hours })}
              />
            </div>
            <Rows label="Alerts on this computer">
              <Row
                title="Mute"
                tags={mutedUntil && <Tag tone="degraded">Until {formatTime(mutedUntil)}</Tag>}
                detail="Only a page meant for you comes through, and it rings once."
                actions={<MuteButtons isMuted={mutedUntil !== null} mute={change} />}
              />
              <Row
                title="Test alert"
                detail="See and hear what a page is like here."
                actions={
                  <Button busy={test.busy} onClick={() => test.run()}>
                    Show a test alert
                  </Button>
                }
              />
            </Rows>
          </>
        )}
      </Loaded>
    </Section>
  );
}

interface MuteProps {
  isMuted: boolean;
  mute(change: { muteMinutes: number }): void;
}

/** The last button stays mounted in both states, so that the keyboard's focus is not dropped. */
function MuteButtons({ isMuted, mute }: MuteProps) {
  return (
    <>
      <Button aria-label="Mute for 30 minutes" onClick={() => mute({ muteMinutes: 30 })}>
        30 minutes
      </Button>
      <Button
        aria-label={isMuted ? undefined : "Mute for 2 hours"}
        onClick={() => mute({ muteMinutes: isMuted ? 0 : 120 })}
      >
        {isMuted ? "Unmute" : "2 hours"}
      </Button>
    </>
  );
}
