// The wall's two controls: full screen, and the way out.
import { Maximize, X } from "lucide-react";
import { useEffect } from "react";
import { useLocation } from "wouter";
import { Button } from "../../components/Button";
import { useShortcuts } from "../../components/useShortcuts";

function leaveFullScreen() {
  if (document.fullscreenElement) void document.exitFullscreen();
}

function toggleFullScreen() {
  if (document.fullscreenElement) leaveFullScreen();
  else void document.documentElement.requestFullscreen();
}

export function Controls() {
  const [, navigate] = useLocation();
  const leave = () => navigate("/");
  useShortcuts({ Escape: leave });
  useEffect(() => leaveFullScreen, []);
  return (
    <div className="wall-controls">
      {document.fullscreenEnabled && (
        <Button
          variant="quiet"
          icon={Maximize}
          aria-label="Full screen"
          title="Full screen"
          onClick={toggleFullScreen}
        />
      )}
      <Button
        variant="quiet"
        icon={X}
        aria-label="Leave the wall display"
        title="Leave (Esc)"
        onClick={leave}
      />
    </div>
  );
}
