// An invitation, as the invited person meets it.
import { useQuery } from "@tanstack/react-query";
import { api, unwrap } from "../../api/client";

export const useInvitationPreview = (token: string) =>
  useQuery({
    queryKey: ["preview", token],
    queryFn: () => unwrap(api.POST("/auth/invitation", { body: { token } })),
  });

export const acceptInvitation = (token: string) =>
  unwrap(api.POST("/invitations/accept", { body: { token } }));
