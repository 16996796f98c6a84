// A write that one click starts, with its outcome told in a toast.
import { useMutation } from "@tanstack/react-query";
import { use } from "react";
import { RemedyContext } from "./remedy";
import { toast } from "./Toasts";

export function useAction<Input = void>(write: (input: Input) => Promise<unknown>, done?: string) {
  const remedyFor = use(RemedyContext);
  const { mutate, isPending } = useMutation({
    mutationFn: write,
    onSuccess: () => done && toast(done),
    onError(error) {
      const remedy = remedyFor(error);
      toast(remedy?.text ?? error.message, "error", remedy?.link);
    },
  });
  return { run: (input: Input) => mutate(input), busy: isPending };
}
