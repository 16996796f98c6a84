// Keeps a bug in one screen from leaving a blank window.
import { Component, type ReactNode } from "react";
import { Button } from "./Button";
import { Notice } from "./Notice";

export class ErrorBoundary extends Component<{ children: ReactNode }, { error?: Error }> {
  state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error) {
    return { error };
  }

  render() {
    if (!this.state.error) return this.props.children;
    const reload = <Button onClick={() => location.reload()}>Reload</Button>;
    return (
      <Notice tone="major" role="alert" action={reload}>
        The console could not show this: {this.state.error.message}
      </Notice>
    );
  }
}
