// Belfry's mark.
import logo from "../../../icons/belfry.svg";

export function Logo({ size }: { size: number }) {
  return <img src={logo} alt="" width={size} height={size} />;
}
